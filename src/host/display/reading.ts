import { DDRAM_BYTES } from "../../shared/geometry.js"
import { BUSY_FLAG } from "../../shared/instructions.js"
import { FULL_LEVEL, Kind, Status } from "../../shared/protocol.js"
import { LcdError } from "../errors.js"
import { drawnCharacter } from "../text/font.js"
import { romCharacter, withDegreeSigns } from "../text/rom.js"
import { bitmapsOf, readBoardState, slotOf, visibleCodes } from "./board-state.js"
import type { Exclusive } from "./pipeline.js"
import { savedScreenProblem } from "./saving.js"

export interface Reading {
  /** "controller" was read over the bus; "copy" is what the firmware has written. */
  source: "controller" | "copy"
  /** A glyph that is no known letter reads as ▯. */
  text: string[]
  visible: number[][]
  cgram: number[]
  /** From the controller only, once its busy flag has cleared. */
  addressCounter?: number
  /** Whether the board shows its own screens. */
  standalone: boolean
  backlight: number
  repair: boolean
  /** Why a saved screen is ignored. */
  savedScreenProblem?: string
}

/** Reading is not tuned for speed: a byte takes over a millisecond on an RP2040. */
const READ_MS = 1000

export async function readScreen({ session, info }: Exclusive, fromChip: boolean): Promise<Reading> {
  const chip = fromChip ? await session.query(Kind.Read, undefined, READ_MS) : undefined
  if (chip?.status === Status.Unsupported) throw new LcdError("unsupported", NO_RW)
  if (chip?.status === Status.StuckBusy) throw new LcdError("wiring", STUCK)
  const state = await readBoardState(session, info)
  const cgram = chip?.body.subarray(1 + DDRAM_BYTES) ?? state.cgram
  const visible = visibleCodes(info, state, chip?.body.subarray(1) ?? state.ddram)
  const bitmaps = bitmapsOf(cgram)
  const characterOf = (code: number): string => {
    const slot = slotOf(code)
    return (slot === undefined ? romCharacter(info.rom, code) : drawnCharacter(bitmaps[slot])) ?? "▯"
  }
  return {
    source: chip ? "controller" : "copy",
    text: visible.map((codes) => withSharpS(withDegreeSigns(codes.map(characterOf)).join(""))),
    visible,
    cgram: [...cgram],
    addressCounter: chip && chip.body[0] & ~BUSY_FLAG,
    standalone: state.standalone,
    backlight: state.backlight / FULL_LEVEL,
    repair: state.repair,
    savedScreenProblem: savedScreenProblem(state.saved),
  }
}

/** ROM A00 has one code for ß and β. After a Latin letter it is ß. */
function withSharpS(text: string): string {
  return text.replace(/(?<=\p{sc=Latin})β/gu, "ß")
}

const NO_RW = "R/W is not wired, so the controller cannot be read. See pins.rw in docs/configuration.md."
const STUCK = "The busy flag never clears, so DB7 is stuck high or open. Run `lcd doctor`."
