import type { BoardState } from "./board-state.js"
import type { DisplayInfo } from "./description.js"
import { addAll, isSetting, type Part, type Parts } from "./parts.js"
import type { Picture } from "./picture.js"

/** How a change goes to the board. */
export type Delivery =
  /** As differences from the copy. The board refuses them if its count of changes is no longer this one. */
  | { guard: number }
  /** In a form that is right whatever the board holds. */
  | "self-contained"
  /** It must fit in with what a program has written, so the board is read first. */
  | "after-reading"

/** What the host's copy of the screen can be trusted for. */
export class Trust {
  /** From the last reading of the board. The first release's firmware does not count other writers. */
  private counts: BoardState["more"]
  private hasProgram = false
  /** What this host has written, less the cells that others are known to have written since. */
  private readonly own = new Set<Part>()

  delivery(touched: Parts): Delivery {
    if ([...touched].every(isSetting)) return "self-contained"
    if (this.counts) return { guard: this.counts.changes }
    // Only the calls that replace or release the whole screen touch the hold.
    return this.hasProgram && !touched.has("hold") ? "after-reading" : "self-contained"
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
