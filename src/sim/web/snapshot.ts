import type { SimulatedBoard } from "../board.js"
import type { CellPosition } from "../model/cells.js"
import { boardSvg } from "../views/svg.js"
import type { BusLog, LatestTraffic } from "./bus-log.js"

/** All that the page shows. It redraws a field only when that has changed. */
export interface Snapshot {
  setup: {
    module: string
    columns: number
    rows: number
    details: string
    backlight: "none" | "fixed" | "switched" | "dimmable"
  }
  svg: string
  cursor: { underline: boolean; blink: boolean } & Partial<CellPosition>
  backlightPercent: number
  instructions: Pick<LatestTraffic, "all" | "changes">
  violations: { count: number; latest: LatestTraffic["violations"] }
}

export function snapshot(board: SimulatedBoard, log: BusLog): Snapshot {
  const { module, rom, pins } = board.config
  const { columns, rows } = module
  const state = board.module.state()
  const { all, changes, violations } = log.latest(board.nowNs)
  const driven = pins.backlight && (pins.backlight.dimmable ? "dimmable" : "switched")
  return {
    setup: {
      module: module.name,
      columns,
      rows,
      details: `${module.part ? `${columns}x${rows}, ` : ""}ROM ${rom}, ${pins.data.length}-bit bus, on a simulated ${board.config.board.name}`,
      backlight: module.backlight ? (driven ?? "fixed") : "none",
    },
    svg: boardSvg(board, state),
    cursor: { underline: state.cursor, blink: state.blink, ...state.cursorCell },
    backlightPercent: Math.round(board.backlight * 100),
    instructions: { all, changes },
    violations: { count: board.module.violationCount, latest: violations },
  }
}
