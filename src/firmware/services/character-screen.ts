import * as ds from "@devicescript/core"
import { ControlFlag } from "../../shared/instructions.js"
import { FULL_LEVEL } from "../../shared/protocol.js"
import { type Display, MAX_CLAIMS } from "../display.js"
import { CURSOR_FLAGS } from "../screen/controller.js"
import { showText } from "../text/write.js"
import type { Replies } from "./replies.js"

enum Register {
  Brightness = 0x01,
  Message = 0x02,
  TextDirection = 0x82,
  Variant = 0x107,
  Rows = 0x180,
  Columns = 0x181,
}

/** The standard Jacdac Character Screen. */
export class CharacterScreenService {
  private message = Buffer.alloc(0)
  private direction = ds.CharacterScreenTextDirection.LeftToRight

  constructor(
    private readonly display: Display,
    private readonly replies: Replies,
  ) {}

  async handle(packet: ds.Packet): Promise<void> {
    const { display } = this
    let reply: ds.Packet
    if (packet.isRegGet) reply = this.read(packet.regCode)
    else if (packet.isRegSet) {
      if (display.mutex.claims > MAX_CLAIMS) return
      await display.lock()
      const written = await this.write(packet.regCode, packet.payload)
      await display.unlock()
      if (written) return
    }
    await this.replies.send(packet.serviceIndex, reply || packet.notImplemented(), false)
  }

  /** False if the register cannot be set to that. The caller holds the lock. */
  async write(register: Register, value: Buffer): Promise<boolean> {
    if (register === Register.Brightness && value.length === 2) this.setBrightness(value.getAt(0, "u16"))
    else if (register === Register.Message) {
      this.message = value
      await this.show()
    } else if (
      register === Register.TextDirection &&
      value.length > 0 &&
      (value[0] === 1 || value[0] === 2)
    ) {
      const changed = value[0] !== this.direction
      this.direction = value[0]
      if (changed && this.message.length) await this.show()
    } else return false
    return true
  }

  private async show(): Promise<void> {
    this.display.claim()
    await showText(
      this.display.screen,
      this.display.encoder,
      this.message,
      this.direction === ds.CharacterScreenTextDirection.RightToLeft,
    )
  }

  /** The standard says that 0 is off. With no backlight to switch, that is the display itself. */
  private setBrightness(level: number): void {
    const { display } = this
    const { screen, backlight } = display
    screen.changes++
    if (backlight.dimmer) return backlight.set(level)
    screen.setControl((screen.withCursor.control & CURSOR_FLAGS) | (level ? ControlFlag.Display : 0))
  }

  private brightness(): number {
    const { backlight, screen } = this.display
    if (!backlight.dimmer) return screen.withCursor.control & ControlFlag.Display ? 1 : 0
    return backlight.dimmer.dimmable ? backlight.level / (FULL_LEVEL + 1) : Math.min(backlight.level, 1)
  }

  read(register: Register): ds.Packet {
    const spec = ds.CharacterScreen.spec
    const { geometry } = this.display.screen
    switch (register) {
      case Register.Brightness:
        return spec.lookup("intensity").encode(this.brightness())
      case Register.Message:
        return spec.lookup("message").encode(this.message as unknown as string)
      case Register.TextDirection:
        return spec.lookup("textDirection").encode(this.direction)
      case Register.Variant:
        return spec.lookup("variant").encode(ds.CharacterScreenVariant.LCD)
      case Register.Rows:
        return spec.lookup("rows").encode(geometry.rows)
      case Register.Columns:
        return spec.lookup("columns").encode(geometry.columns)
      default:
        return undefined
    }
  }
}
