import { GPIOPinState, Simulator } from "rp2040js"
import { FrameReader } from "../../host/link/framing.js"
import { HeapGauge } from "../heap.js"
import type { Machine, Surroundings } from "../machine.js"
import { answerUniqueId, FLASH_BASE, FLASH_BYTES, flashFromUf2, romFlashRoutines } from "./flash.js"
import { attachI2c } from "./i2c.js"
import { attachUsbHost } from "./usb.js"

export interface PicoOptions {
  uf2: Uint8Array
  bootRom: Uint8Array
  /** Default: true. Without a host, no USB interrupt ever wakes the runtime. */
  usbHost?: boolean
}

const CYCLE_NS = 8
const ROM_END = 0x4000
const RAM_BASE = 0x20000000
const AIRCR = 0xd0c
const SYSRESETREQ = 4

/** An RP2040 at 125 MHz in rp2040js, running the real runtime from a UF2. */
export class PicoMachine implements Machine {
  wantsReset = false
  /** Time spent in instructions, not waiting for an interrupt. */
  busyNs = 0
  private simulator: Simulator | undefined
  private bootedAtNs: number
  private routines = new Map<number, () => number>()
  private send: ((bytes: Uint8Array) => void) | undefined
  private interrupted = false
  private readonly gauge = new HeapGauge(RAM_BASE)

  constructor(
    private readonly surroundings: Surroundings,
    private readonly options: PicoOptions,
  ) {
    this.bootedAtNs = surroundings.startNs
  }

  get nowNs(): number {
    return this.bootedAtNs + (this.simulator?.clock.nanos ?? 0)
  }

  boot(): Promise<void> {
    const flash = this.simulator?.rp2040.flash.subarray(0, FLASH_BYTES) ?? flashFromUf2(this.options.uf2)
    this.bootedAtNs = this.nowNs
    this.wantsReset = false
    const simulator = (this.simulator = new Simulator())
    const chip = simulator.rp2040
    const ignore = (): void => {}
    chip.logger = { debug: ignore, info: ignore, warn: ignore, error: ignore }
    chip.loadBootrom(new Uint32Array(Uint8Array.from(this.options.bootRom).buffer))
    chip.flash.set(flash)
    chip.core.PC = FLASH_BASE
    // A low reading of VSYS would make the runtime take the board for a Pico W.
    chip.adc.channelValues[3] = 0xfff
    this.routines = romFlashRoutines(chip)
    answerUniqueId(chip, Buffer.from(this.surroundings.boardId, "hex"))
    this.watchForReset(simulator)
    this.timeSpi(simulator)
    this.wirePins(simulator)
    attachI2c(simulator, this.surroundings.harness.i2c, () => this.nowNs)
    if (this.options.usbHost ?? true) this.connectUsb(simulator)
    return Promise.resolve()
  }

  runUntil(timeNs: number): void {
    const { clock, rp2040: chip } = this.simulator!
    const { core } = chip
    const endNs = timeNs - this.bootedAtNs
    this.interrupted = this.wantsReset
    while (clock.nanos < endNs && !this.interrupted) {
      if (core.waiting) {
        clock.tick(Math.min(clock.nanosToNextAlarm || Infinity, endNs - clock.nanos))
        continue
      }
      const routine = core.PC < ROM_END ? this.routines.get(core.PC) : undefined
      const spentNs = routine ? routine() : core.executeInstruction() * CYCLE_NS
      if (routine) core.PC = core.LR & ~1
      this.busyNs += spentNs
      clock.tick(spentNs)
    }
  }

  receive(bytes: Uint8Array): void {
    this.send?.(bytes)
  }

  heapBytes(): number {
    return this.gauge.usedBytes(this.simulator!.rp2040.sram)
  }

  private watchForReset({ rp2040: { ppb } }: Simulator): void {
    const write = ppb.writeUint32.bind(ppb)
    ppb.writeUint32 = (offset, value) => {
      if (offset === AIRCR && value & SYSRESETREQ) this.wantsReset = this.interrupted = true
      else write(offset, value)
    }
  }

  /** rp2040js sends an SPI byte in no time, and the firmware's heartbeat is timed by them. */
  private timeSpi({ rp2040, clock }: Simulator): void {
    for (const spi of rp2040.spi) {
      const sent = clock.createAlarm(() => spi.completeTransmit(0))
      spi.onTransmit = () => sent.schedule((spi.dataBits / spi.clockFrequency) * 1e9)
    }
  }

  private wirePins({ rp2040 }: Simulator): void {
    const { harness } = this.surroundings
    for (const gpio of harness.gpios) {
      rp2040.gpio[gpio].addListener((state) => {
        const driven = state === GPIOPinState.High ? 1 : state === GPIOPinState.Low ? 0 : undefined
        harness.drive(this.nowNs, gpio, driven)
      })
    }
    const { sio } = rp2040
    const read = sio.readUint32.bind(sio)
    const GPIO_IN = 4
    sio.readUint32 = (offset) => {
      if (offset === GPIO_IN) {
        for (const gpio of harness.gpios) {
          const pin = rp2040.gpio[gpio]
          pin.setInputValue(Boolean(harness.sense(gpio, this.nowNs) ?? pin.pullupEnabled))
        }
      }
      return read(offset)
    }
  }

  private connectUsb({ rp2040 }: Simulator): void {
    const logs = new FrameReader(() => {})
    logs.onLog = (line) => {
      this.surroundings.log(line)
      if (/^! (Exception|Unhandled)/.test(line)) this.surroundings.panic(line)
    }
    this.send = attachUsbHost(rp2040, (bytes) => {
      this.interrupted = true
      logs.push(bytes)
      this.surroundings.serial(bytes)
    })
  }
}
