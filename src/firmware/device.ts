import { type Geometry, usesTwoLines } from "../shared/geometry.js"
import { FULL_LEVEL } from "../shared/protocol.js"
import type { RomName } from "../shared/roms/index.js"
import { Bus } from "./bus/bus.js"
import type { BusPins } from "./bus/pins.js"
import { ClockWrap } from "./runtime/clock-wrap.js"
import { startHeartbeat } from "./runtime/heartbeat.js"
import { type Owner, Scheduler } from "./runtime/scheduler.js"
import { Turns } from "./runtime/turns.js"
import { RowAnimation } from "./screen/animation.js"
import { Controller } from "./screen/controller.js"
import { type Dimmer, Level, LOWEST_PWM_LEVEL } from "./screen/dimmers.js"
import { Repair } from "./screen/repair.js"
import { Screen } from "./screen/screen.js"
import { Rotation } from "./standalone/rotation.js"
import { Encoder } from "./text/encoder.js"

export interface LcdOptions extends Geometry {
  pins: BusPins
  /** Default: "A00". */
  rom?: RomName
  /** "slow" waits 100 µs after a byte in place of 61. Default: "normal". */
  timing?: "normal" | "slow"
  /** Whether to rewrite the module in the background. Default: true. */
  repair?: boolean
  backlight?: Dimmer
  /** PWM into an RC filter on V0. */
  contrast?: Dimmer
  /** V0 at the start. Default: 0.5. */
  contrastVolts?: number
  /** Turn it off if the program uses SPI on an RP2040; docs/standalone.md says what that risks. Default: true. */
  keepAwake?: boolean
}

const PWM_VOLTS = 3.3

/** One display, and the parts that work it. Whoever changes the screen does so between `turns.take` and `end`. */
export class Device implements Owner {
  readonly turns = new Turns()
  readonly scheduler = new Scheduler()
  readonly animations: RowAnimation[] = []
  readonly controller: Controller
  readonly screen: Screen
  readonly encoder: Encoder
  readonly repair: Repair
  readonly rotation: Rotation
  readonly backlight: Level
  readonly contrast: Level

  constructor(readonly options: LcdOptions) {
    const { scheduler } = this
    this.controller = new Controller(new Bus(options.pins, options.timing === "slow"), usesTwoLines(options))
    this.screen = new Screen(this.controller, options)
    for (let row = 0; row < options.rows; row++)
      this.animations.push(new RowAnimation(this.screen, scheduler, row))
    this.encoder = new Encoder(this.screen, options.rom || "A00")
    this.repair = new Repair(this.controller, scheduler)
    this.rotation = new Rotation(this)
    this.backlight = new Level(options.backlight, FULL_LEVEL)
    this.contrast = new Level(options.contrast, 0)
  }

  async start(): Promise<void> {
    const { options, scheduler, controller } = this
    if (options.keepAwake !== false) startHeartbeat(options.pins.rs)
    // Dark until it is known whether a saved screen wants it so.
    if (options.backlight) options.backlight.set(0)
    this.setContrastVolts(options.contrastVolts === undefined ? 0.5 : options.contrastVolts)
    await controller.start()
    this.repair.enable(options.repair !== false)
    scheduler.add(new ClockWrap(controller.bus.wait))
    scheduler.runForever.start(this)
  }

  end(): void {
    this.controller.settle()
    this.turns.release()
  }

  setContrastVolts(volts: number): void {
    this.setContrast(Math.round((volts / PWM_VOLTS) * FULL_LEVEL))
  }

  /** Never 0, at which the pin would float. */
  setContrast(duty: number): void {
    this.contrast.set(Math.max(duty, LOWEST_PWM_LEVEL))
  }

  stopAnimations(): void {
    for (const animation of this.animations) animation.stop()
  }
}
