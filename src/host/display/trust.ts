import { Op } from "../../shared/protocol.js"
import type { BoardState } from "./board-state.js"
import type { DisplayInfo } from "./description.js"
import { type EncodedOp, isOp } from "./operations.js"
import { addAll, isSetting, type Part, type Parts } from "./parts.js"
import type { Picture } from "./picture.js"

/** How a change goes to the board. */
export type Delivery =
  /** As differences from the copy, which the board refuses if something else has written since it was read. */
  | "differences"
  /** In a form that is right whatever the board holds. */
  | "self-contained"
  /** It must fit in with what a program has written, so the board is read first. */
  | "after-reading"

const GUARDED_RERUNS = 3

/** What the host's copy of the screen can be trusted for. */
export class Trust {
  /** From the last reading of the board. The first release's firmware does not count other writers. */
  private counts: BoardState["more"]
  private hasProgram = false
  /** What this host has written, less the cells that others are known to have written since. */
  private readonly own = new Set<Part>()

  delivery(touched: Parts): Delivery {
    if ([...touched].every(isSetting)) return "self-contained"
    if (this.counts) return "differences"
    // Only the calls that replace or release the whole screen touch the hold.
    return this.hasProgram && !touched.has("hold") ? "after-reading" : "self-contained"
  }

  /**
   * The count of changes that the board must still have, if any. What is sent again needs none, so no other writer can
   * starve it. But the slot that it picked for a letter may just have been taken, so it then gives way a few times.
   */
  guard(delivery: Delivery, operations: readonly EncodedOp[], reruns: number): number | undefined {
    const mayTakeSlot = (): boolean => operations.some((encoded) => isOp(encoded, Op.Glyph))
    const isGuarded = delivery === "differences" || (reruns > 0 && reruns <= GUARDED_RERUNS && mayTakeSlot())
    return isGuarded ? this.counts?.changes : undefined
  }

  wrote(parts: Parts): void {
    addAll(this.own, parts)
  }

  /** The board has been read, and the cells in `overwritten` were not as the copy had them. */
  read(state: BoardState, info: DisplayInfo, overwritten: readonly Part[]): void {
    this.counts = state.more
    this.hasProgram = info.hasProgram
    for (const part of overwritten) this.own.delete(part)
  }

  /** For a new connection. Where the firmware cannot tell, only text on a stock board shows that it has not. */
  hasRestarted(state: BoardState, info: DisplayInfo): boolean {
    if (!state.more) return state.standalone || info.hasProgram
    return state.more.firstSession !== this.counts?.firstSession
  }

  /** What a board that has restarted is to get back from the copy. */
  lostParts(copy: Picture, state: BoardState, info: DisplayInfo): Part[] {
    // A program draws its own part again. On a stock board, whatever was written since the restart is the newer.
    const isUntouched = state.standalone && !info.hasProgram
    const parts = isUntouched ? [...copy.screenParts(), ...copy.settings.keys()] : [...this.own]
    const getsScreen = !copy.standalone && (isUntouched || info.hasProgram)
    // An alert may have been dismissed with a key.
    return parts.filter((part) => (isSetting(part) ? part !== "set alert" : getsScreen))
  }
}
