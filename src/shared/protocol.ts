// The project's own Jacdac service. docs/protocol.md describes it.

export const LCD_SERVICE_CLASS = 0x1c9d4b37
export const PROTOCOL_VERSION = 1
/** The one command, and the one report. */
export const MESSAGE_COMMAND = 0x80
export const MAX_PAYLOAD_BYTES = 236

/** Offsets in every request and reply. */
export enum Header {
  Kind = 0,
  /** The protocol version in a request, a Status in a reply. */
  VersionOrStatus = 1,
  Sequence = 2,
  Session = 4,
  Bytes = 8,
}

export enum Kind {
  Hello = 1,
  Update = 2,
  State = 3,
  Marquee = 4,
  Read = 5,
  Probe = 6,
  Reload = 7,
  GuardedUpdate = 8,
  Names = 9,
  Keys = 10,
  Survey = 11,
}

export enum Status {
  Ok = 0,
  BadVersion = 1,
  BadRequest = 2,
  NoSession = 3,
  Unsupported = 4,
  StuckBusy = 5,
  /** Something else has written, so a guarded update did not run. */
  Stale = 6,
  /** The update is in the firmware's copy, but the bus cannot reach the module. */
  BusFault = 7,
}

/** An update is a list of operations: a code, a length, and that many bytes. */
export enum Op {
  Cells = 1,
  Patch = 2,
  Cgram = 3,
  Glyph = 4,
  UserSlots = 5,
  Cursor = 6,
  Control = 7,
  Straighten = 8,
  Marquee = 9,
  Uptime = 10,
  Instruction = 11,
  Data = 12,
  Hold = 13,
  // The rest, but for Field, leave the screen with whoever has it.
  Release = 14,
  Backlight = 15,
  Contrast = 16,
  Repair = 17,
  Select = 18,
  Field = 19,
  Value = 20,
  Alert = 21,
  Dismiss = 22,
}

export enum AlertLight {
  Unchanged = 0,
  On = 1,
  Flash = 2,
}

/** Bounds the time for which one operation keeps the interpreter. */
export const MAX_RUN_BYTES = 40
export const MAX_LOOP_CELLS = 200
export const FASTEST_STEP_MS = 50
export const UPTIME_CELLS = 8
/** Blanks between the end of a marquee's text and its next start. */
export const MARQUEE_GAP = 3
export const MAX_VALUE_CELLS = 40
/** The longest reply to Names. A shorter one is the last. */
export const NAMES_PAGE_BYTES = 200
/** How many of the newest key events a Keys report holds. */
export const KEY_HISTORY = 32
/** In a key event, beside the key's index. */
export const KEY_DOWN = 0x80
export const FULL_LEVEL = 0xffff
/** V0 at a contrast duty of FULL_LEVEL. */
export const PWM_VOLTS = 3.3

/** Offsets in the reply to Hello. */
export enum Description {
  Version = 0,
  Columns = 1,
  Rows = 2,
  Features = 3,
  ConfigHash = 4,
  ByteUs = 8,
  /** Firmware version, ROM, module, board and capabilities, each ended by a line feed. */
  Names = 10,
}

export enum Feature {
  Split = 0x01,
  EightBit = 0x02,
  Read = 0x04,
  Backlight = 0x08,
  Dimming = 0x10,
  Contrast = 0x20,
  /** A program of the user's shares the screen. */
  Program = 0x40,
}

/** The words of a Hello's last line. The first release has no such line. */
export type Capability = "guard" | "alerts" | "values" | "keys" | "names" | "backpack"

/** Bits of the argument of State, Read and Marquee, which say what to look at. */
export enum View {
  SecondController = 0x40,
  Alert = 0x80,
}

/** Offsets in the reply to State. */
export enum State {
  Flags = 0,
  FunctionSet = 1,
  EntryMode = 2,
  Control = 3,
  ShiftLeft = 4,
  Pointer = 5,
  UserSlots = 6,
  MovingRows = 7,
  Backlight = 8,
  Contrast = 10,
  HoldMs = 12,
  Saved = 16,
  Ddram = 17,
  Cgram = 97,
  /** The first release's reply ends here. */
  Bytes = 161,
}

/** Offsets of what follows in the reply to State, with the capability "guard". */
export enum MoreState {
  Changes = 161,
  FirstSession = 163,
  AlertMs = 167,
  BacklightNow = 171,
  Bytes = 173,
}

export enum StateFlag {
  Standalone = 0x01,
  PointerInCgram = 0x02,
  Repair = 0x04,
  /** On a 40x4: this controller is the one that shows the cursor. */
  HasCursor = 0x08,
}

export enum Saved {
  None = 0,
  Loaded = 1,
  Damaged = 2,
  Newer = 3,
  DoesNotFit = 4,
  /** The board runs a program of the user's, which decides what shows at power-on. */
  Unused = 5,
}

/** A step of a Probe is these flags, then the data lines with DB7 as bit 7. */
export enum ProbeFlag {
  Rs = 0x01,
  Read = 0x02,
  NoPulse = 0x04,
  LongWait = 0x08,
  SecondController = 0x10,
}

/** The first byte of a BusFault's body, and of the reply to Survey. */
export enum BusFault {
  None = 0,
  NoAnswer = 1,
  SeveralAnswer = 2,
  SdaLow = 3,
  SclLow = 4,
}
