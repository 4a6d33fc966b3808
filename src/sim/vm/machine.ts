import { Packet, SRV_USB_BRIDGE, UsbBridgeCmd } from "jacdac-ts"
import { createVm, type Vm } from "../../tools/image/vm.js"
import { encodeFrame, FrameReader } from "../../host/link/framing.js"
import { PinMode, STAND_IN_DUTY_STEPS } from "../../shared/pin-modes.js"
import { HeapGauge } from "../heap.js"
import type { Machine, Surroundings } from "../machine.js"
import { configuredKhz, transact } from "./i2c.js"

export interface VmOptions {
  bytecode: Uint8Array
  pinWriteNs: number
  /** The I²C clock, for a program that names none. Default: 100. */
  khz?: number
}

const FLASH_BYTES = 128 * 1024
const KEPT_LOG_CHARACTERS = 1024
const LARGE_FRAME = 0xff
const I2C_TOPIC = "i".charCodeAt(0)
/** After the frame's header. A zero ends the topic, and the message follows. */
const TOPIC_AT = 16
const PIN_MESSAGE_AT = TOPIC_AT + 1
const I2C_MESSAGE_AT = TOPIC_AT + 2

/** DeviceScript's WebAssembly VM. Only pin writes and I²C transactions take time in it. */
export class VmMachine implements Machine {
  nowNs: number
  wantsReset = false
  private vm!: Vm
  private flash: Uint8Array | undefined
  private framePointer = 0
  private dueNs = 0
  private skippedMs = 0
  private forwarding = false
  private hasOutput = false
  private unsentLog = ""
  /** What a stand-in is about to read. */
  private answer: number[] = []
  private readonly khz: number
  private reader!: FrameReader
  private readonly gauge = new HeapGauge(0)

  constructor(
    private readonly surroundings: Surroundings,
    private readonly options: VmOptions,
  ) {
    this.nowNs = surroundings.startNs
    this.khz = configuredKhz(options.bytecode) ?? options.khz ?? 100
  }

  async boot(): Promise<void> {
    const { surroundings, flash } = this
    const vm = await createVm({
      // The VM takes a time of 0 for a clock that it has not read yet.
      nowMs: () => this.nowNs / 1e6 + this.skippedMs + 1000,
      // The stand-ins read their answers through the VM's source of randomness.
      randomBytes: (count) => Uint8Array.from({ length: count }, (_, at) => this.answer[at] ?? 0),
    })
    vm.flashSize = FLASH_BYTES
    if (flash) vm.flashLoad = () => flash
    vm.flashSave = (contents) => {
      this.flash = new Uint8Array(FLASH_BYTES).fill(0xff)
      this.flash.set(contents)
    }
    vm.dmesg = (line) => {
      surroundings.log(line)
      this.unsentLog = `${this.unsentLog}${line}\n`.slice(-KEPT_LOG_CHARACTERS)
      this.sendLog()
    }
    vm.panicHandler = (code) => code && surroundings.panic(`code ${code}`)
    vm.sendPacket = (frame) => {
      if (frame[2] !== LARGE_FRAME) this.forward(frame)
      else if (frame[TOPIC_AT] === 0) this.pinMessage(frame)
      else if (frame[TOPIC_AT] === I2C_TOPIC) this.i2cMessage(frame.subarray(I2C_MESSAGE_AT))
    }
    vm.devsSetDeviceId(surroundings.boardId)
    vm.devsInit()
    if (!flash) vm.devsDeploy(this.options.bytecode)
    this.vm = vm
    this.framePointer = vm._malloc(256)
    this.reader = new FrameReader((frame) => this.deliver(frame))
    this.wantsReset = this.forwarding = false
    this.dueNs = this.nowNs
  }

  runUntil(timeNs: number): void {
    this.hasOutput = false
    while (!this.wantsReset && Math.max(this.dueNs, this.nowNs) <= timeNs) {
      this.nowNs = Math.max(this.nowNs, this.dueNs)
      this.process()
      if (this.hasOutput) return
    }
    if (!this.wantsReset) this.nowNs = Math.max(this.nowNs, timeNs)
  }

  receive(bytes: Uint8Array): void {
    this.reader.push(bytes)
    this.sendLog()
  }

  heapBytes(): number {
    return this.gauge.usedBytes(this.vm.HEAPU8)
  }

  /** Ages the runtime's clock, in strides that its 32-bit count of microseconds can follow. */
  skipTo(uptimeMs: number): void {
    for (let leftMs = Infinity; leftMs > 400_000; this.process()) {
      leftMs = uptimeMs - this.skippedMs - this.nowNs / 1e6
      this.skippedMs += Math.min(leftMs, 400_000)
    }
  }

  private process(): void {
    try {
      const sleepUs = this.vm._jd_em_process()
      this.dueNs = this.nowNs + Math.max(sleepUs, 10) * 1000
    } catch (error) {
      // The VM's reset is a call of exit().
      if ((error as Error).name !== "ExitStatus") throw error
      this.wantsReset = true
    }
  }

  /** The VM has no USB bridge, so its part is played here: nothing is forwarded until the host asks. */
  private deliver(frame: Uint8Array): void {
    const packet = Packet.fromBinary(frame)
    if (packet.isMultiCommand && packet.serviceClass === SRV_USB_BRIDGE) {
      const command: UsbBridgeCmd = packet.serviceCommand
      if (command === UsbBridgeCmd.EnablePackets) this.forwarding = true
      if (command === UsbBridgeCmd.DisablePackets) this.forwarding = false
      return this.surroundings.serial(encodeFrame(frame))
    }
    this.vm.HEAPU8.set(frame, this.framePointer)
    this.vm._jd_em_frame_received(this.framePointer)
    this.dueNs = this.nowNs
  }

  /** As text between the frames. Like a real board, it keeps the newest lines until a host listens. */
  private sendLog(): void {
    if (this.unsentLog === "" || !this.forwarding || !this.surroundings.hasHost()) return
    this.surroundings.serial(Buffer.from(this.unsentLog))
    this.unsentLog = ""
  }

  private forward(frame: Uint8Array): void {
    if (!this.forwarding) return
    this.hasOutput = true
    this.surroundings.serial(encodeFrame(frame))
  }

  /** From firmware/stand-in-pins.ts: a GPIO and its mode, or a GPIO and a 16-bit duty. */
  private pinMessage(frame: Uint8Array): void {
    const { harness } = this.surroundings
    const gpio = frame[PIN_MESSAGE_AT]
    const value = frame[PIN_MESSAGE_AT + 1]
    if (frame.length > PIN_MESSAGE_AT + 2) {
      return harness.driveDuty(gpio, (value | (frame[PIN_MESSAGE_AT + 2] << 8)) / STAND_IN_DUTY_STEPS)
    }
    const mode: PinMode = value
    this.nowNs += this.options.pinWriteNs
    if (mode & PinMode.Low) return harness.drive(this.nowNs, gpio, mode === PinMode.High ? 1 : 0)
    harness.drive(this.nowNs, gpio, undefined)
    this.answer = [harness.sense(gpio, this.nowNs) ?? (mode === PinMode.PulledUp ? 1 : 0)]
  }

  /** From firmware/stand-in-i2c.ts: an address, a 16-bit count to read, and the bytes to write. */
  private i2cMessage(message: Uint8Array): void {
    const request = {
      address: message[0],
      readCount: message[1] | (message[2] << 8),
      write: message.slice(3),
    }
    const { endNs, status, read } = transact(this.surroundings.harness.i2c, this.nowNs, this.khz, request)
    this.nowNs = endNs
    this.answer = [status, ...read]
  }
}
