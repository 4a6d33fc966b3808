import { Op, UPTIME_CELLS } from "../../shared/protocol.js"
import type { Config, ScreenConfig } from "../../host/config/index.js"
import { operation } from "../../host/display/operations.js"
import { Picture, type TextResult } from "../../host/display/picture.js"
import { wholeScreen } from "../../host/display/scripts.js"
import { expandMarkup, layoutScreen } from "../../host/text/index.js"

export interface CompiledScreen extends TextResult {
  script: Uint8Array
  durationMs: number
}

/** The screens of a configuration as the operations that the firmware plays, so that it lays out no text itself. */
export function compileScreens(config: Config): CompiledScreen[] {
  const { columns, rows } = config.module
  const greeting =
    rows > 1
      ? [columns < 10 ? "nibble" : "nibble-lcd", `${columns}x${rows} ${columns < 10 ? "ok" : "ready"}`]
      : ["ready"]
  const screens =
    config.screens.length > 0 ? config.screens : [{ rows: greeting.map((text) => ({ text })), seconds: 0 }]
  return screens.map((screen) => compileScreen(config, screen))
}

function compileScreen(config: Config, screen: ScreenConfig): CompiledScreen {
  const layOut = (uptime: string): { picture: Picture; result: TextResult } => {
    const picture = new Picture({ ...config.module, rom: config.rom })
    const rows = screen.rows.map((row) => ({
      ...row,
      text: expandMarkup(row.text, config.module.columns, config.rom).replace("{uptime}", uptime),
    }))
    return { picture, result: picture.fill((surface) => layoutScreen(rows, surface)) }
  }
  const { picture, result } = layOut("--:--:--")
  const operations = wholeScreen(picture)

  // The uptime's place is where a second layout, with other digits, differs.
  layOut("0".repeat(UPTIME_CELLS)).picture.rows.forEach(({ cells }, row) => {
    const differs = cells.map(
      (cell, column) => typeof cell === "number" && cell !== picture.rows[row].cells[column],
    )
    if (differs.filter(Boolean).length === UPTIME_CELLS)
      operations.push(operation(Op.Uptime, row, differs.indexOf(true)))
    else if (differs.includes(true)) result.cut = true
  })
  return {
    ...result,
    script: Uint8Array.from(operations.flat()),
    durationMs: Math.round(screen.seconds * 1000),
  }
}
