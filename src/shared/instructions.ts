/** An instruction is its highest set bit; the bits below are its arguments. */
export enum Instruction {
  Clear = 0x01,
  Home = 0x02,
  EntryMode = 0x04,
  DisplayControl = 0x08,
  Shift = 0x10,
  FunctionSet = 0x20,
  CgramAddress = 0x40,
  DdramAddress = 0x80,
}

/** I/D and S. */
export enum EntryFlag {
  Increment = 0x02,
  AutoShift = 0x01,
}

/** D, C and B. */
export enum ControlFlag {
  Display = 0x04,
  Cursor = 0x02,
  Blink = 0x01,
}

/** S/C and R/L. */
export enum ShiftFlag {
  Display = 0x08,
  Right = 0x04,
}

/** DL, N and F. */
export enum FunctionFlag {
  EightBit = 0x10,
  TwoLines = 0x08,
  TallFont = 0x04,
}

export const BUSY_FLAG = 0x80
