import { createHash } from "node:crypto"
import type { Config } from "../../host/config/index.js"
import { optionsSource, preludeSource, type Target } from "./options-source.js"

export type { Target }

/** Tells whether a board's firmware was built from this configuration. */
export function configHash(config: Config): number {
  const { module, board, pins, rom, timing, repair, screens, backpack, backlightSleep } = config
  // Later keys count only where they are set, so that a board flashed by an earlier release still matches its file.
  const later = [backpack, backlightSleep].filter(Boolean)
  const settings = JSON.stringify([module.name, board.id, pins, rom, timing, repair, screens, ...later])
  return createHash("sha256").update(settings).digest().readUInt32LE()
}

/** The stock firmware's main.ts. */
export function mainSource(config: Config, target: Target): string {
  return `import { startStockFirmware } from "./firmware/stock.js"
${preludeSource(config, target, "stock")}
await startStockFirmware({
  module: ${JSON.stringify(config.module.name)},
  board: ${JSON.stringify(config.board.id)},
  configHash: ${configHash(config)},
  ${optionsSource(config, target, "stock")}
})
`
}
