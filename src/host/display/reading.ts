import { CGRAM_BYTES, controllerOf, DDRAM_BYTES } from "../../shared/geometry.js"
import { BUSY_FLAG } from "../../shared/instructions.js"
import { FULL_LEVEL, Kind, Status, View } from "../../shared/protocol.js"
import { LcdError } from "../errors.js"
import type { Session } from "../link/session.js"
import { drawnCharacter } from "../text/font.js"
import { romCharacter, withDegreeSigns } from "../text/rom.js"
import { bitmapsOf, readStillState, slotOf, viewsOf, visibleCodes } from "./board-state.js"
import { busFaultError } from "./bus-fault.js"
import type { Exclusive } from "./pipeline.js"
import { savedScreenProblem } from "./saving.js"

export interface ReadOptions {
  /** Default: the controller if R/W is wired, else the firmware's copy. */
  source?: Reading["source"]
  /** What is kept beneath an alert, in place of what a person sees. During an alert only the copy has that. */
  underAlert?: boolean
}

export interface Reading {
  /** "controller" was read over the bus; "copy" is what the firmware has written. */
  source: "controller" | "copy"
  /** A glyph that is no known letter reads as ▯. */
  text: string[]
  visible: number[][]
  /** 64 bytes for each controller. */
  cgram: number[]
  /** From the controller only, once its busy flag has cleared. */
  addressCounter?: number
  /** Whether the board shows its own screens. */
  standalone: boolean
  /** Whether an alert covers the screen. */
  alert: boolean
  /** As an alert or its sleep has it; with `underAlert`, as it was set. */
  backlight: number
  repair: boolean
  /** Why a saved screen is ignored. */
  savedScreenProblem?: string
}

/** Reading is not tuned for speed: a byte takes over a millisecond on an RP2040. */
const READ_MS = 1000

export async function readScreen(board: Exclusive, { source, underAlert }: ReadOptions): Promise<Reading> {
  const { session, info } = board
  // An empty update fails while the backpack is missing, when no person sees the copy.
  if (info.backpack) await board.send([])
  const state = await readStillState(session, info)
  const alert = Boolean(state.more?.alertMs)
  const copy = alert && !underAlert ? await readStillState(session, info, View.Alert) : state
  const fromChip = (source ? source === "controller" : info.canRead) && !(alert && underAlert)
  const chips: Buffer[] = []
  for (const view of fromChip ? viewsOf(info) : []) chips.push(await readChip(session, view))
  const controllers = copy.controllers.map((controller, index) => ({
    ...controller,
    ddram: chips.at(index)?.subarray(1) ?? controller.ddram,
    cgram: chips.at(index)?.subarray(1 + DDRAM_BYTES, 1 + DDRAM_BYTES + CGRAM_BYTES) ?? controller.cgram,
  }))
  const visible = visibleCodes(info, controllers)
  const text = visible.map((codes, row) => {
    const bitmaps = bitmapsOf(controllers[controllerOf(info, row)].cgram)
    const characterOf = (code: number): string => {
      const slot = slotOf(code)
      return (slot === undefined ? romCharacter(info.rom, code) : drawnCharacter(bitmaps[slot])) ?? "▯"
    }
    return withSharpS(withDegreeSigns(codes.map(characterOf)).join(""))
  })
  return {
    source: fromChip ? "controller" : "copy",
    text,
    visible,
    cgram: controllers.flatMap(({ cgram }) => [...cgram]),
    addressCounter: fromChip ? chips[copy.active][0] & ~BUSY_FLAG : undefined,
    standalone: state.standalone,
    alert,
    backlight: (state.more && !underAlert ? state.more.backlightNow : state.backlight) / FULL_LEVEL,
    repair: state.repair,
    savedScreenProblem: savedScreenProblem(state.saved),
  }
}

async function readChip(session: Session, view: Uint8Array | undefined): Promise<Buffer> {
  const { status, body } = await session.query(Kind.Read, view, READ_MS)
  if (status === Status.Unsupported) throw new LcdError("unsupported", NO_RW)
  if (status === Status.StuckBusy) throw new LcdError("wiring", STUCK)
  if (status === Status.BusFault) throw busFaultError(body)
  return body
}

/** ROM A00 has one code for ß and β. After a Latin letter it is ß. */
function withSharpS(text: string): string {
  return text.replace(/(?<=\p{sc=Latin})β/gu, "ß")
}

const NO_RW = "R/W is not wired, so the controller cannot be read. See pins.rw in docs/configuration.md."
const STUCK = "The busy flag never clears, so DB7 is stuck high or open. Run `lcd doctor`."
