import type { Chip } from "../../host/config/types.js"
import type { Candidate } from "../../host/link/ports.js"

// What software cannot put right on real boards, in the words that `lcd flash` uses at the moment that it matters.

export const PICO_AS_KEYBOARD =
  "The Pico will also appear as a keyboard, a mouse and a gamepad. That is normal: nibble-lcd uses none of them. " +
  "If your computer offers to set up the keyboard, cancel that."

export function pico2(drive: string): string {
  return (
    `${drive} is not an RP2040's boot drive: it is an RP2350's, as on a Pico 2 or Pico 2 W. ` +
    "DeviceScript has no runtime for that chip, so nibble-lcd cannot run on it. Use a first Pico, a Pico W or an ESP32."
  )
}

const NATIVE_USB_VENDOR = "303a:"
/** The CP2102 and the CP2102N have the same. */
const CP210X = "10c4:ea60:"

/** Why an ESP32 that esptool can write through this port may never answer on it. */
export function linkWarning(chip: Chip, port: Candidate | undefined): string | undefined {
  const mayBe = (identity: string): boolean => port?.usbIdentity.startsWith(identity) ?? true
  if (chip === "esp32" && mayBe(CP210X)) {
    return (
      "If the board's USB chip is a plain CP2102, the display will not answer: the link runs at 1,500,000 baud, " +
      "and that chip stops at 1,000,000. Use a board with a CP2102N."
    )
  }
  if ((chip === "esp32s2" || chip === "esp32s3") && !port?.usbIdentity.startsWith(NATIVE_USB_VENDOR)) {
    return (
      `An ${chip} answers only on its native USB (GPIO 19 and 20), not through the UART socket. ` +
      "If the cable is in that one, move it to the socket marked USB."
    )
  }
  return undefined
}
