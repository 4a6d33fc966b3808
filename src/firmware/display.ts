import { type Geometry, usesTwoLines } from "../shared/geometry.js"
import { FULL_LEVEL, PWM_VOLTS } from "../shared/protocol.js"
import type { RomName } from "../shared/roms/index.js"
import type { Bus } from "./bus/bus.js"
import { type Dimmer, LOWEST_PWM_LEVEL, Output } from "./lights/dimmers.js"
import { ClockWrap } from "./runtime/clock-wrap.js"
import { startHeartbeat } from "./runtime/heartbeat.js"
import { Mutex } from "./runtime/mutex.js"
import { quicken } from "./runtime/quicken.js"
import { type Lock, Scheduler } from "./runtime/scheduler.js"
import { Controller } from "./screen/controller.js"
import { Repair } from "./screen/repair.js"
import { Screen } from "./screen/screen.js"
import { Rotation } from "./standalone/rotation.js"
import { Encoder } from "./text/encoder.js"

export interface DisplayOptions extends Geometry {
  /** Default: "A00". */
  rom?: RomName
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

/** A packet that finds more fibers than this claiming the lock is dropped, so that a flood cannot fill the heap. */
export const MAX_CLAIMS = 4

/** One display, and the parts that work it. Whoever changes the screen does so between `lock` and `unlock`. */
export class Display implements Lock {
  readonly mutex = new Mutex()
  readonly lock = this.mutex.lock
  readonly scheduler = new Scheduler()
  readonly screen: Screen
  readonly encoder: Encoder
  readonly repair: Repair
  readonly rotation: Rotation
  readonly backlight: Output
  readonly contrast: Output

  constructor(
    readonly options: DisplayOptions,
    bus: Bus,
  ) {
    const { scheduler } = this
    const controller = new Controller(bus, usesTwoLines(options))
    this.screen = new Screen(controller, options, scheduler)
    this.encoder = new Encoder(this.screen, options.rom || "A00")
    this.repair = new Repair(controller, scheduler)
    this.backlight = new Output(options.backlight, FULL_LEVEL)
    this.contrast = new Output(options.contrast, 0)
    this.rotation = new Rotation(this.screen, this.backlight, scheduler)
    quicken(this, ["unlock"])
  }

  async start(heartbeatGpio: number): Promise<void> {
    const { options, scheduler } = this
    const { controller } = this.screen
    if (options.keepAwake !== false) startHeartbeat(heartbeatGpio)
    // Dark until it is known whether a saved screen wants it so.
    if (options.backlight) options.backlight.set(0)
    this.setContrastVolts(options.contrastVolts === undefined ? 0.5 : options.contrastVolts)
    await controller.start()
    this.repair.enable(options.repair !== false)
    scheduler.add(new ClockWrap(controller.bus.wait))
    scheduler.runForever.start(this)
  }

  unlock(): void {
    this.screen.controller.settle()
    this.mutex.unlock()
  }

  setContrastVolts(volts: number): void {
    this.setContrast(Math.round((volts / PWM_VOLTS) * FULL_LEVEL))
  }

  /** Never 0, at which the pin would float. */
  setContrast(duty: number): void {
    this.contrast.set(Math.max(duty, LOWEST_PWM_LEVEL))
  }
}
