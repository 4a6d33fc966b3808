import { BusFault } from "../../../shared/protocol.js"
import { answers } from "./i2c.js"
import type { Port } from "./port.js"

// A backpack is found by reading alone, since a write can set another chip's outputs or start it working.

const MCP23008_REGISTERS = 11
/** The bits that are always low in the status of an SSD1306, which has address 0x3C or 0x3D. */
const NOT_OLED_STATUS = 0xb8

export function answering(from: number, to: number): number[] {
  const reply = Buffer.alloc(1)
  const addresses: number[] = []
  for (let address = from; address <= to; address++) if (answers(address, reply)) addresses.push(address)
  return addresses
}

export function report(fault: BusFault, address: number, addresses: number[]): Buffer {
  const bytes = Buffer.alloc(2 + addresses.length)
  bytes[0] = fault
  bytes[1] = address
  for (let at = 0; at < addresses.length; at++) bytes[2 + at] = addresses[at]
  return bytes
}

/** A BusFault, the backpack's address or 0, and those of the chip's addresses that answer. `configured` may be 0. */
export function search(port: Port, configured: number): Buffer {
  if (configured && answers(configured, Buffer.alloc(1))) return report(BusFault.None, configured, [])
  const found = answering(0x20, 0x27)
  // The PCF8574A.
  if (!port.hasRegisters) for (const address of answering(0x38, 0x3f)) found.push(address)
  if (configured || !found.length) return report(BusFault.NoAnswer, configured, found)
  if (found.length > 1) return report(BusFault.SeveralAnswer, 0, found)
  return looksLikeBackpack(port, found[0])
    ? report(BusFault.None, found[0], [])
    : report(BusFault.NoAnswer, 0, found)
}

/** At an address that other chips use too, it must read as a port does: the same byte, again and again. */
function looksLikeBackpack(port: Port, address: number): boolean {
  const reply = Buffer.alloc(MCP23008_REGISTERS)
  if (!answers(address, reply)) return false
  if (address === 0x20 || address === 0x27 || address === 0x3f) return true
  const first = reply[0]
  let repeats = 0
  let zeros = 0
  for (let at = 0; at < reply.length; at++) {
    if (reply[at] === first) repeats++
    if (!reply[at]) zeros++
  }
  // An idle sensor gives zeros, and an OLED its status.
  if (repeats === reply.length)
    return !!(first & (address === 0x3c || address === 0x3d ? NOT_OLED_STATUS : 0xff))
  // A fresh MCP23008 runs through its registers, of which only IODIR and GPIO are not 0.
  return port.hasRegisters && zeros >= reply.length - 2 && reply.indexOf(0xff) >= 0
}
