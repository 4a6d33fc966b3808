import type { Pins } from "../host/config/types.js"
import { I2cBus } from "./i2c/bus.js"
import { type Key, keysOf } from "./keys.js"
import { type LogicLevel, Line } from "./model/lines.js"
import type { SimulatedModule } from "./model/module.js"

/** The GPIO behind each of the module's lines. With a backpack, none reaches a GPIO. */
export function linesByGpio(pins: Pins): Map<number, Line> {
  if (pins.sda !== undefined) return new Map()
  const lines = new Map<number, Line>([
    [pins.rs, Line.rs],
    [pins.e, Line.e],
  ])
  if (pins.e2 !== undefined) lines.set(pins.e2, Line.e2)
  if (pins.rw !== undefined) lines.set(pins.rw, Line.rw)
  pins.data.forEach((gpio, index) => lines.set(gpio, (index + 8 - pins.data.length) as Line))
  return lines
}

/** No PWM is this slow, so a pin that has rested this long is at a steady level. */
const STEADY_NS = 1_000_000

/** The share of time that a pin is high, as an LED or an RC filter averages it. */
class DutyMeter {
  private steady: number | undefined
  private edgeNs = -Infinity
  private highNs = Infinity
  private lowNs = Infinity

  set(timeNs: number, level: number | undefined): void {
    if (level === this.steady) return
    if (this.steady) this.highNs = timeNs - this.edgeNs
    else this.lowNs = timeNs - this.edgeNs
    this.steady = level
    this.edgeNs = timeNs
  }

  /** Undefined while the pin is not driven. */
  duty(timeNs: number): number | undefined {
    const periodNs = this.highNs + this.lowNs
    return timeNs - this.edgeNs < STEADY_NS && periodNs < STEADY_NS ? this.highNs / periodNs : this.steady
  }
}

/** The wires from a board's GPIOs to the module, the backlight, the contrast filter, the keys and the I²C bus. */
export class Harness {
  readonly i2c = new I2cBus()
  readonly keys: ReadonlyMap<string, Key>
  readonly gpios: number[]
  private readonly lines: Map<number, Line>
  private readonly meters = new Map<number, DutyMeter>()

  constructor(
    private readonly pins: Pins,
    private readonly module: SimulatedModule,
  ) {
    const lines = (this.lines = linesByGpio(pins))
    for (const gpio of [pins.backlight?.pin, pins.contrast]) {
      if (gpio !== undefined) this.meters.set(gpio, new DutyMeter())
    }
    this.keys = keysOf(pins)
    const inputs = [...this.keys.values()].map(({ gpio }) => gpio)
    this.gpios = [...lines.keys(), ...this.meters.keys(), ...inputs, pins.sda, pins.scl].filter(
      (gpio) => gpio !== undefined,
    )
  }

  get buttonPressed(): boolean {
    return this.keys.get("button")?.isDown ?? false
  }

  set buttonPressed(isDown: boolean) {
    this.keys.get("button")?.set(-Infinity, isDown, 0)
  }

  /** `undefined` releases the pin. */
  drive(timeNs: number, gpio: number, level: LogicLevel | undefined): void {
    const line = this.lines.get(gpio)
    if (line !== undefined) this.module.setLine(timeNs, line, level)
    else this.meters.get(gpio)?.set(timeNs, level)
  }

  /** For a machine that has no PWM to take edges from. */
  driveDuty(gpio: number, duty: number): void {
    this.meters.get(gpio)?.set(-Infinity, duty)
  }

  releaseAll(timeNs: number): void {
    for (const gpio of this.gpios) this.drive(timeNs, gpio, undefined)
  }

  /** What holds an input pin from outside, if anything does. */
  sense(gpio: number, timeNs = Infinity): LogicLevel | undefined {
    for (const key of this.keys.values()) if (key.gpio === gpio) return key.isClosed(timeNs) ? 0 : undefined
    if (this.i2c.heldLow && gpio === this.pins[this.i2c.heldLow]) return 0
    const line = this.lines.get(gpio)
    return line === undefined ? undefined : this.module.readLine(line)
  }

  /** From 0 to 1. With no pin to switch it, a backlight is wired on. */
  backlight(timeNs: number): number {
    const { backlight } = this.pins
    if (!backlight) return 1
    const duty = this.meters.get(backlight.pin)!.duty(timeNs)
    return duty === undefined ? 0 : backlight.activeLow ? 1 - duty : duty
  }

  contrastDuty(timeNs: number): number | undefined {
    return this.pins.contrast === undefined ? undefined : this.meters.get(this.pins.contrast)!.duty(timeNs)
  }
}
