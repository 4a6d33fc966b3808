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

const NO_RUNTIME = "and DeviceScript has no runtime for it."
const UNSUPPORTED: [pattern: RegExp, reason: string][] = [
  [/pico2|rp235\d/, `It has an RP2350, ${NO_RUNTIME}`],
  [/8266|8285|nodemcu$|d1mini$|^esp(01|12)/, `It has an ESP8266, ${NO_RUNTIME}`],
  [/esp32(c[256]|h2|p4)/, `Its chip is not an ESP32, -S2, -S3 or -C3, ${NO_RUNTIME}`],
  [
    /^(?!.*(esp32|rp2040)).*(arduino|uno|nano|mega|leonardo|promi(ni|cro)|attiny|avr|stm32|pill|nucleo|teensy|samd|nrf5|micro:?bit)/,
    `Its chip is not an RP2040 or an ESP32, ${NO_RUNTIME}`,
  ],
  [
    /^(raspberry|r)?pi(\d|zero|$)/,
    "It is a computer, which can run `lcd` but needs one of these boards on its USB port.",
  ],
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
  const board = boards.find(({ id, name }) => spellingKey(id) === wanted || spellingKey(name) === wanted)
  return (
    board ?? field.unknown("board", BOARD_IDS, UNSUPPORTED.find(([pattern]) => pattern.test(wanted))?.[1])
  )
}

function spellingKey(id: string): string {
  // A Pico H or WH is the same board, with its headers fitted.
  return id
    .toLowerCase()
    .replace(/[\s_-]/g, "")
    .replace(/(?<=picow?)h$/, "")
    .replace(/^r?pi(?=pico)/, "")
}
