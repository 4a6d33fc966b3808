import { Flag, Instruction, instructionOf, type Operation } from "./instructions.js"

export function describeOperation({ kind, value }: Pick<Operation, "kind" | "value">): string {
  switch (kind) {
    case "instruction":
      return describeInstruction(value)
    case "write":
      return `Write ${describeData(value)}`
    case "read":
      return `Read ${describeData(value)}`
    case "status":
      return `Read status: ${value & Flag.BF ? "busy" : "ready"}, address ${hex(value & 0x7f)}`
  }
}

/** In the largest unit that keeps it at 1 or more, such as `1.52 ms`. */
export function describeDuration(durationNs: number): string {
  const [unitNs, unit] = durationNs >= 1e6 ? [1e6, "ms"] : durationNs >= 1e3 ? [1e3, "µs"] : [1, "ns"]
  return `${Number((durationNs / unitNs).toFixed(3))} ${unit}`
}

function describeInstruction(byte: number): string {
  const choose = (flag: number, set: string, clear: string): string => (byte & flag ? set : clear)
  const onOff = (flag: number): string => choose(flag, "on", "off")
  switch (instructionOf(byte)) {
    case Instruction.clear:
      return "Clear display"
    case Instruction.home:
      return "Return home"
    case Instruction.entryMode:
      return `Entry mode: ${choose(Flag.ID, "increment", "decrement")}, auto-shift ${onOff(Flag.S)}`
    case Instruction.displayControl:
      return `Display ${onOff(Flag.D)}, cursor ${onOff(Flag.C)}, blink ${onOff(Flag.B)}`
    case Instruction.shift:
      return `${choose(Flag.SC, "Shift display", "Move cursor")} ${choose(Flag.RL, "right", "left")}`
    case Instruction.functionSet: {
      const layout = choose(Flag.N, "2 lines, 5x8", `1 line, ${choose(Flag.F, "5x11", "5x8")}`)
      return `Function set: ${choose(Flag.DL, "8", "4")}-bit bus, ${layout} font`
    }
    case Instruction.cgramAddress:
      return `Set CGRAM address ${hex(byte & 0x3f)}`
    case Instruction.ddramAddress:
      return `Set DDRAM address ${hex(byte & 0x7f)}`
    default:
      return "No instruction (0x00)"
  }
}

function describeData(byte: number): string {
  // 0x5C and all above 0x7D differ from ROM to ROM.
  const isAscii = byte >= 0x20 && byte <= 0x7d && byte !== 0x5c
  return isAscii ? `${hex(byte)} '${String.fromCharCode(byte)}'` : hex(byte)
}

export function hex(byte: number): string {
  return `0x${byte.toString(16).toUpperCase().padStart(2, "0")}`
}
