/** A chip on the simulated I²C bus. Each time is that of the byte's acknowledge. */
export interface I2cDevice {
  /** Seven bits. */
  readonly address: number
  /** Its address has been called. False leaves it unacknowledged, as a busy sensor does. Default: it answers. */
  start?(timeNs: number, reading: boolean): boolean
  /** False leaves the byte unacknowledged. */
  write(timeNs: number, byte: number): boolean | void
  read(timeNs: number): number
}

/** Clock periods on the wire. A byte includes its acknowledge. */
export const BITS = { start: 1, byte: 9, stop: 1 } as const

/** The two wires and the devices on them, as a master meets them: a byte at a time. */
export class I2cBus {
  /** A short to ground, or a device without power. Nothing gets through meanwhile. */
  heldLow: "sda" | "scl" | undefined
  private readonly devices = new Set<I2cDevice>()
  private called: I2cDevice[] = []

  attach(device: I2cDevice): void {
    this.devices.add(device)
  }

  detach(device: I2cDevice): void {
    this.devices.delete(device)
    this.called = this.called.filter((other) => other !== device)
  }

  /** Whether any device acknowledges the address. */
  start(timeNs: number, address: number, reading: boolean): boolean {
    this.called = [...this.devices].filter(
      (device) => device.address === address && (device.start?.(timeNs, reading) ?? true),
    )
    return this.called.length > 0
  }

  write(timeNs: number, byte: number): boolean {
    let isAcknowledged = false
    for (const device of this.called) if (device.write(timeNs, byte) !== false) isAcknowledged = true
    return isAcknowledged
  }

  /** Where two devices share the address, the low bit wins. */
  read(timeNs: number): number {
    return this.called.reduce((byte, device) => byte & device.read(timeNs), 0xff)
  }
}
