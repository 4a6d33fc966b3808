import { alertOperations } from "./alerts.js"
import type { BoardState } from "./board-state.js"
import type { DisplayInfo } from "./description.js"
import { Mirror } from "./mirror.js"
import { type EncodedOp, NEXT_UPDATE } from "./operations.js"
import { addAll, isSetting, type Part, type Parts } from "./parts.js"
import { Picture, type Shape } from "./picture.js"
import { Trust } from "./trust.js"

/** The host's copy of one display: what it should show, what it holds, and how far that can be trusted. */
export class ScreenCopy {
  readonly picture: Picture
  readonly trust = new Trust()
  private readonly mirror: Mirror

  constructor(info: DisplayInfo) {
    this.picture = new Picture(shapeOf(info))
    this.mirror = new Mirror(this.picture.shape)
  }

  /** False after the board was flashed for another module. */
  fits(info: DisplayInfo): boolean {
    return JSON.stringify(shapeOf(info)) === JSON.stringify(this.picture.shape)
  }

  /** Runs a call's change, and returns its result and what it has written. */
  change<Result>(change: (picture: Picture) => Result): { result: Result; parts: Parts } {
    const parts = (this.picture.touched = new Set<Part>())
    const result = change(this.picture)
    this.trust.wrote(parts)
    return { result, parts }
  }

  /**
   * Makes the copy what the board holds, but for the `kept` parts. On a new connection to a board that has restarted,
   * what it has lost is added to those. Returns what must be sent.
   */
  rebase(
    state: BoardState,
    info: DisplayInfo,
    nowMs: number,
    kept = new Set<Part>(),
    isReconnection = false,
  ): Parts {
    const { picture, trust } = this
    picture.expire(nowMs)
    const before = picture.clone()
    const hasRestarted = isReconnection && trust.hasRestarted(state, info)
    if (hasRestarted) addAll(kept, trust.lostParts(before, state, info))
    picture.adopt(state, nowMs, hasRestarted)
    this.mirror.adopt(state)
    trust.read(state, info, picture.cellsOtherThan(before))
    return this.change(() => picture.takeFrom(before, kept)).parts
  }

  /** What takes the board to the picture, in which the `touched` parts have been written. */
  operations(touched: Parts, isSelfContained: boolean, info: DisplayInfo, nowMs: number): EncodedOp[] {
    const { picture, mirror } = this
    const settings = [...touched].filter(isSetting)
    const alert = (): EncodedOp[] =>
      touched.has("set alert") ? alertOperations(picture.alert, mirror, nowMs) : []
    const drawsScreen = settings.length < touched.size
    // An alert goes up before the screen beneath it changes, and down after. A Release would end it.
    const isAlertFirst = drawsScreen && touched.has("set alert") && picture.alert && !picture.standalone
    return [
      ...(isAlertFirst ? [...alert(), NEXT_UPDATE] : []),
      ...(drawsScreen ? mirror.catchUp(picture, touched, isSelfContained, nowMs) : []),
      ...settings.flatMap((name) => picture.settings.get(name)?.(nowMs, info) ?? []),
      ...(isAlertFirst ? [] : alert()),
    ]
  }
}

function shapeOf({ columns, rows, split, rom }: DisplayInfo): Shape {
  return { columns, rows, split, rom }
}
