import type { SimulatedBoard } from "../board.js"
import type { CellPosition } from "../model/cells.js"
import { boardSvg, contrastVolts } from "../views/svg.js"
import type { BusLog, LatestTraffic } from "./bus-log.js"

/** All that the page shows. It redraws a field only when that has changed. */
export interface Snapshot {
  setup: {
    module: string
    columns: number
    rows: number
    details: string
    backlight: "none" | "fixed" | "switched" | "dimmable"
    keys: string[]
  }
  svg: string
  cursor: { underline: boolean; blink: boolean } & Partial<CellPosition>
  backlightPercent: number
  /** V0, or null while no pin drives it. */
  contrastVolts: number | null
  instructions: Pick<LatestTraffic, "all" | "changes">
  violations: { count: number; latest: LatestTraffic["violations"] }
}

export function snapshot(board: SimulatedBoard, log: BusLog): Snapshot {
  const { module, rom, pins, backpack } = board.config
  const { columns, rows } = module
  const state = board.module.state()
  const { all, changes, violations } = log.latest(board.nowNs)
  const driven = (pins.backlight ?? backpack) && (pins.backlight?.dimmable ? "dimmable" : "switched")
  const bus = backpack ? `${backpack.type} backpack` : `${pins.data.length}-bit bus`
  const volts = contrastVolts(board)
  return {
    setup: {
      module: module.name,
      columns,
      rows,
      details: `${module.part ? `${columns}x${rows}, ` : ""}ROM ${rom}, ${bus}, on a simulated ${board.config.board.name}`,
      backlight: module.backlight ? (driven ?? "fixed") : "none",
      keys: [...board.harness.keys.keys()],
    },
    svg: boardSvg(board, state),
    cursor: { underline: state.cursor, blink: state.blink, ...state.cursorCell },
    backlightPercent: Math.round(board.backlight * 100),
    contrastVolts: volts === undefined ? null : Number(volts.toFixed(2)),
    instructions: { all, changes },
    violations: { count: board.module.violationCount, latest: violations },
  }
}
