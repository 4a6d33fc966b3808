import type { SensorName } from "../../tools/program/uses.js"
import type { I2cDevice } from "./bus.js"

export interface Climate {
  celsius: number
  /** Relative, in percent. */
  humidity: number
}

/** A sensor of temperature and humidity. Change `climate` to change what it reads. */
export class SimulatedSensor implements I2cDevice {
  readonly address: number
  private command: number[] = []
  private answer: number[] = []

  constructor(
    private readonly name: SensorName,
    readonly climate: Climate = { celsius: 21.5, humidity: 45 },
  ) {
    this.address = { SHT30: 0x44, SHTC3: 0x70, AHT20: 0x38 }[name]
  }

  start(_timeNs: number, reading: boolean): boolean {
    if (!reading) this.command = []
    else
      this.answer = this.name === "AHT20" ? aht20Answer(this.climate) : shtAnswer(this.command, this.climate)
    return true
  }

  write(_timeNs: number, byte: number): void {
    this.command.push(byte)
  }

  read(): number {
    return this.answer.shift() ?? 0xff
  }
}

const SHT_REGISTERS: Record<number, number> = { 0xf32d: 0, 0xefc8: 0x0807 }

/** The SHT30's status, the SHTC3's id, or else a measurement. Each word is followed by its CRC. */
function shtAnswer([high, low]: number[], { celsius, humidity }: Climate): number[] {
  const register = SHT_REGISTERS[(high << 8) | low] as number | undefined
  const words =
    register === undefined ? [scaled((celsius + 45) / 175, 16), scaled(humidity / 100, 16)] : [register]
  return words.flatMap((word) => withCrc([word >> 8, word & 0xff]))
}

/** A status of calibrated and idle, then two numbers of 20 bits. */
function aht20Answer({ celsius, humidity }: Climate): number[] {
  const [h, t] = [scaled(humidity / 100, 20), scaled((celsius + 50) / 200, 20)]
  return withCrc([0x18, h >> 12, h >> 4, (h << 4) | (t >> 16), t >> 8, t].map((byte) => byte & 0xff))
}

function scaled(fraction: number, bits: number): number {
  return Math.min(Math.max(Math.round(fraction * 2 ** bits), 0), 2 ** bits - 1)
}

/** CRC-8 with the polynomial 0x31, from 0xFF. */
function withCrc(bytes: number[]): number[] {
  let crc = 0xff
  for (const byte of bytes) {
    crc ^= byte
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x80 ? 0x31 : 0)) & 0xff
  }
  return [...bytes, crc]
}
