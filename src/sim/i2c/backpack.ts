import type { Backpack } from "../../host/config/types.js"
import { Line, type LineName, type LogicLevel } from "../model/lines.js"
import type { SimulatedModule } from "../model/module.js"
import type { I2cBus, I2cDevice } from "./bus.js"
import { type Expander, Mcp23008, Pcf8574 } from "./expanders.js"

interface Circuit {
  Chip: new () => Expander
  /** With no jumper soldered. */
  address: number
  /** What each pin of the port leads to, from pin 0. */
  port: (LineName | "light" | "open")[]
  lightOn: LogicLevel
}

/** Kept apart from the firmware's table, so that one mistake cannot pass in both. */
const CIRCUITS: Record<Backpack["type"], Circuit> = {
  pcf8574: {
    Chip: Pcf8574,
    address: 0x27,
    port: ["rs", "rw", "e", "light", "d4", "d5", "d6", "d7"],
    lightOn: 1,
  },
  lcm1602: {
    Chip: Pcf8574,
    address: 0x27,
    port: ["rs", "rw", "e", "light", "d4", "d5", "d6", "d7"],
    lightOn: 0,
  },
  mjkdz: {
    Chip: Pcf8574,
    address: 0x20,
    port: ["d4", "d5", "d6", "d7", "e", "rw", "rs", "light"],
    lightOn: 0,
  },
  mcp23008: {
    Chip: Mcp23008,
    address: 0x20,
    port: ["open", "rs", "e", "d4", "d5", "d6", "d7", "light"],
    lightOn: 1,
  },
}

/** The module's lines that a backpack reaches, each with its pin of the port. */
export function backpackLines(type: Backpack["type"]): Map<Line, number> {
  return new Map(
    CIRCUITS[type].port.flatMap((name, pin) =>
      name === "light" || name === "open" ? [] : [[Line[name], pin]],
    ),
  )
}

/** A port expander soldered to the module, with which it shares its power. */
export class SimulatedBackpack implements I2cDevice {
  /** Change it as the jumpers would. */
  address: number
  private readonly circuit: Circuit
  private readonly lines: Map<Line, number>
  /** Absent while it has no power. */
  private chip: Expander | undefined

  constructor(
    { type, address }: Pick<Backpack, "type" | "address">,
    private readonly module: SimulatedModule,
    private readonly bus: I2cBus,
    private readonly nowNs: () => number,
  ) {
    this.circuit = CIRCUITS[type]
    this.lines = backpackLines(type)
    this.address = address ?? this.circuit.address
    this.connect(0)
  }

  get isLit(): boolean {
    const output = this.chip?.output(this.circuit.port.indexOf("light"))
    return (output === "weak" ? 1 : output) === this.circuit.lightOn
  }

  /** Pulls its four wires, so that it and the module lose their power. */
  unplug(): void {
    this.bus.detach(this)
    this.chip = undefined
    this.module.powerOff(this.nowNs())
    this.drivePins(this.nowNs())
  }

  plugIn(): void {
    if (this.chip) return
    this.module.powerOn(this.nowNs())
    this.connect(this.nowNs())
  }

  /** A dip in its supply, so short that it never fails to answer. */
  powerCycle(): void {
    if (!this.chip) return
    this.unplug()
    this.plugIn()
  }

  start(_timeNs: number, reading: boolean): boolean {
    this.chip!.start(reading)
    return true
  }

  write(timeNs: number, byte: number): void {
    this.chip!.write(byte)
    this.drivePins(timeNs)
  }

  read(): number {
    const { port, lightOn } = this.circuit
    const levels = port.map((name, pin) => {
      if (name !== "light" && name !== "open") return this.module.pinLevel(Line[name])
      const output = this.chip!.output(pin)
      // The base of an NPN transistor holds a weak high down.
      return output === "weak" ? Number(!lightOn) : (output ?? 0)
    })
    return this.chip!.read(levels.reduce((pins, level, pin) => pins | (level << pin), 0))
  }

  private connect(timeNs: number): void {
    this.chip = new this.circuit.Chip()
    this.bus.attach(this)
    this.drivePins(timeNs)
  }

  /** All pins change at one instant, which leaves no set-up time before a rise of E and no hold time after a fall. */
  private drivePins(timeNs: number): void {
    const { chip, module } = this
    const enable = chip?.output(this.lines.get(Line.e)!)
    if (!enable) module.setLine(timeNs, Line.e, enable)
    for (const [line, pin] of this.lines) {
      const output = chip?.output(pin)
      // The module's own pull-ups are as good as a weak high.
      if (line !== Line.e) module.setLine(timeNs, line, output === "weak" ? undefined : output)
    }
    if (enable) module.setLine(timeNs, Line.e, 1)
  }
}
