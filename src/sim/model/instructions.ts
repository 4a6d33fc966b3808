/** The eight instructions written with RS low. The highest bit that is set tells which one a byte is. */
export const Instruction = {
  none: 0,
  clear: 0x01,
  home: 0x02,
  entryMode: 0x04,
  displayControl: 0x08,
  shift: 0x10,
  functionSet: 0x20,
  cgramAddress: 0x40,
  ddramAddress: 0x80,
} as const

/** Their flags, by the datasheet's names. */
export const Flag = {
  ID: 0x02,
  S: 0x01,
  D: 0x04,
  C: 0x02,
  B: 0x01,
  SC: 0x08,
  RL: 0x04,
  DL: 0x10,
  N: 0x08,
  F: 0x04,
  BF: 0x80,
} as const

export function instructionOf(byte: number): number {
  return byte === 0 ? Instruction.none : 1 << (31 - Math.clz32(byte))
}

export function isEightBitFunctionSet(byte: number): boolean {
  return instructionOf(byte) === Instruction.functionSet && (byte & Flag.DL) !== 0
}

export type OperationKind = "instruction" | "write" | "status" | "read"

/** A whole byte that crossed the bus. */
export interface Operation {
  /** The fall of E that ended it. */
  timeNs: number
  kind: OperationKind
  value: number
  /** On a 40x4 only: 0 for the controller of rows 0 and 1, and 1 for the other. */
  half?: number
}
