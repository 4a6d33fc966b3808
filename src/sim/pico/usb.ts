import { type RP2040, USBCDC } from "rp2040js"

/** A 64-byte packet, with its token and handshake, on a full-speed bus. */
const PACKET_US = 53

/** A host on the Pico's USB port. Returns the way to send. */
export function attachUsbHost(
  chip: RP2040,
  onData: (bytes: Uint8Array) => void,
): (bytes: Uint8Array) => void {
  const usb = chip.usbCtrl
  const cdc = new USBCDC(usb)
  cdc.onSerialData = (bytes) => onData(bytes.slice())
  usb.readDelayMicroseconds = PACKET_US

  // rp2040js answers every read at once, with nothing if need be. A real host stays silent, and those
  // interrupts would keep the runtime from ever going idle.
  const complete = usb.onEndpointRead!
  let waiting: [endpoint: number, size: number] | undefined
  let unsent: Uint8Array = new Uint8Array()
  const feed = (): void => {
    if (!waiting || unsent.length === 0) return
    const [endpoint, size] = waiting
    waiting = undefined
    for (const byte of unsent.subarray(0, size)) cdc.sendSerialByte(byte)
    unsent = unsent.subarray(size)
    complete(endpoint, size)
  }
  usb.onEndpointRead = (endpoint, size) => {
    if (endpoint === 0) return
    waiting = [endpoint, size]
    feed()
  }
  return (bytes) => {
    unsent = unsent.length > 0 ? Buffer.concat([unsent, bytes]) : bytes
    feed()
  }
}
