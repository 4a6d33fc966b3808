import { readFileSync } from "node:fs"
import { join } from "node:path"
import { packageRoot } from "../package.js"
import { Field } from "./field.js"
import type { BoardProfile } from "./types.js"

export const DEFAULT_BOARD = "pico"

const BOARD_IDS = [
  "pico",
  "pico_w",
  "esp32_devkit_c",
  "esp32s2_bare",
  "esp32s3_devkit_m",
  "seeed_xiao_esp32c3",
  "esp32c3_supermini",
]

export const boards: readonly BoardProfile[] = BOARD_IDS.map((id) => {
  const text = readFileSync(join(packageRoot, "boards", `${id}.json`), "utf8")
  return { id, ...(JSON.parse(text) as Omit<BoardProfile, "id">) }
})

/** `source` is what an error names, such as the flag that gave the id. */
export function findBoard(id: string, source = "board"): BoardProfile {
  return readBoard(new Field(id, source))
}

export function readBoard(field: Field): BoardProfile {
  const wanted = spellingKey(field.folded ?? "")
  return boards.find((board) => spellingKey(board.id) === wanted) ?? field.unknown("board", BOARD_IDS)
}

function spellingKey(id: string): string {
  return id.toLowerCase().replace(/[\s_-]/g, "")
}
