import * as ds from "@devicescript/core"
import type { Geometry } from "../shared/geometry.js"
import { FULL_LEVEL, PWM_VOLTS } from "../shared/protocol.js"
import type { RomName } from "../shared/roms/index.js"
import type { Bus } from "./bus/bus.js"
import { Keys } from "./keys/keys.js"
import { Backlight, type BacklightSleep } from "./lights/backlight.js"
import { type Dimmer, LOWEST_PWM_LEVEL, setLevel } from "./lights/dimmers.js"
import { ClockWrap } from "./runtime/clock-wrap.js"
import { startHeartbeat } from "./runtime/heartbeat.js"
import { Mutex } from "./runtime/mutex.js"
import { quicken } from "./runtime/quicken.js"
import { type Lock, Scheduler } from "./runtime/scheduler.js"
import { Alert } from "./screen/alert.js"
import { BusWatch } from "./screen/bus-watch.js"
import { flush } from "./screen/changes.js"
import { Repair } from "./screen/repair.js"
import { Screen } from "./screen/screen.js"
import { Values } from "./screen/values.js"
import { Rotation } from "./standalone/rotation.js"
import { Encoder } from "./text/encoder.js"

export interface DisplayOptions extends Geometry {
  /** Default: "A00". */
  rom?: RomName
  /** Whether to rewrite the module in the background. Default: true. */
  repair?: boolean
  backlight?: Dimmer
  /** Dims the backlight after this long with no key, alert or new level. */
  backlightSleep?: BacklightSleep
  /** PWM into an RC filter on V0. */
  contrast?: Dimmer
  /** V0 at the start. Default: 0.5. */
  contrastVolts?: number
  /** Push buttons to ground, by name: 25 at most. */
  keys?: Record<string, ds.InputPin>
  /** The values that the board's own screens show: for each name, the width of its narrowest field. */
  values?: Record<string, number>
  /** Turn it off if the program uses SPI on an RP2040; docs/standalone.md says what that risks. Default: true. */
  keepAwake?: boolean
}

/** A packet that finds more fibers than this claiming the lock is dropped, so that a flood cannot fill the heap. */
export const MAX_CLAIMS = 4
/** A lost alarm delays a fiber until the next beat, and a key cannot wait long. */
const BEAT_MS = 40
const BEAT_WITH_KEYS_MS = 8
const BACKWARD_KEYS = ["up", "left", "back", "prev", "previous"]

/** One display, and the parts that work it. Whoever changes the screen does so between `lock` and `unlock`. */
export class Display implements Lock {
  readonly mutex = new Mutex()
  readonly lock = this.mutex.lock
  readonly scheduler = new Scheduler()
  readonly values: Values
  /** What hosts and programs write on. An alert covers it with another. */
  readonly screen: Screen
  readonly alert: Alert
  readonly rotation: Rotation
  readonly encoder: Encoder
  readonly repair: Repair
  readonly backlight: Backlight
  readonly keys: Keys | undefined
  readonly busWatch: BusWatch | undefined
  /** V0, as a share of FULL_LEVEL. */
  contrast = 0

  constructor(
    readonly options: DisplayOptions,
    readonly buses: Bus[],
  ) {
    const { scheduler } = this
    this.values = new Values(Object.keys(options.values || {}), this.drawValue, scheduler)
    this.screen = new Screen(options, buses, this.values, scheduler)
    this.backlight = new Backlight(options.backlight, options.backlightSleep, scheduler)
    const alert = (this.alert = new Alert(this.screen, this.backlight, scheduler))
    this.rotation = new Rotation(this.screen, this.backlight, scheduler)
    this.encoder = new Encoder(options.rom || "A00")
    this.repair = new Repair(() => alert.visible.controllers, scheduler)
    this.keys = options.keys && new Keys(options.keys)
    this.busWatch = buses[0].watch && new BusWatch(buses[0], this.repair)
    quicken(this, ["unlock", "claim"])
  }

  /** `showFirst` is called as soon as text can be shown. The backlight stays dark until its own `start`. */
  async start(heartbeatGpio: number, showFirst?: () => Promise<void>): Promise<void> {
    const { options, scheduler, keys } = this
    if (options.keepAwake !== false) await startHeartbeat(heartbeatGpio, keys ? BEAT_WITH_KEYS_MS : BEAT_MS)
    setLevel(options.backlight, 0)
    this.setContrastVolts(options.contrastVolts === undefined ? 0.5 : options.contrastVolts)
    for (const bus of this.buses) await bus.start()
    for (const controller of this.screen.controllers) await controller.start()
    if (showFirst) await showFirst()
    for (const controller of this.screen.controllers) await controller.startCgram()
    this.repair.enable(options.repair !== false)
    scheduler.add(new ClockWrap(this.buses[0].wait))
    if (this.busWatch) scheduler.add(this.busWatch)
    scheduler.runForever.start(this)
    if (!keys) return
    keys.listeners.push(this.onKey)
    keys.pollForever.start()
  }

  /** For a standard client or a program on the board, before it draws. */
  claim(): void {
    this.screen.changes++
    this.rotation.claim()
  }

  /** First it puts on the module whatever has been staged. */
  async unlock(): Promise<void> {
    for (const controller of this.alert.visible.controllers) {
      if (controller.shown) await flush(controller)
      controller.settle()
    }
    this.mutex.unlock()
  }

  setContrastVolts(volts: number): void {
    this.setContrast(Math.round((volts / PWM_VOLTS) * FULL_LEVEL))
  }

  /** Never 0, at which the pin would float. */
  setContrast(duty: number): void {
    setLevel(this.options.contrast, (this.contrast = Math.max(duty, LOWEST_PWM_LEVEL)))
  }

  private async drawValue(index: number): Promise<void> {
    for (const screen of this.alert.leftMs() > 0 ? [this.screen, this.alert.visible] : [this.screen]) {
      for (const animation of screen.animations) {
        animation.drawValue(index)
        await ds.sleep(0)
      }
    }
  }

  /** A press that ends an alert or wakes the backlight turns no page. */
  private onKey(index: number, down: boolean): void {
    if (!down) return
    const wasAsleep = this.backlight.isAsleep
    this.backlight.wake()
    if (this.alert.endSoon() || wasAsleep) return
    this.rotation.skip(BACKWARD_KEYS.includes(this.keys.names[index]) ? -1 : 1)
  }
}
