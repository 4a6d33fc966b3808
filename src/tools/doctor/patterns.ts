import { BLANK } from "../../shared/geometry.js"
import { Op } from "../../shared/protocol.js"
import { mapCells } from "../../host/display/board-state.js"
import type { DisplayInfo } from "../../host/display/description.js"
import type { Display } from "../../host/display/display.js"
import { holdOperation, operation, type EncodedOp } from "../../host/display/operations.js"
import { Picture } from "../../host/display/picture.js"
import { wholeScreen } from "../../host/display/scripts.js"
import { type Cell, ROM_NAMES, romCharacter } from "../../host/text/index.js"

export interface Pattern {
  name: string
  cells: Cell[][]
  expected: string
  /** What is seen, and what that means. */
  symptoms: [seen: string, meaning: string][]
}

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789abcdefghijklmnopqrstuvwxyz"
/** Each of the three ROMs has other letters here. */
const TELLING_CODES = [0xe0, 0xe2, 0xe4, 0xf4]
const ALL_DOTS: Cell = { bitmap: new Array<number>(8).fill(0x1f), fallback: 0xff }

export function patternsFor(info: DisplayInfo): Pattern[] {
  const letters = mapCells(info, (row, column) =>
    LETTERS.charCodeAt((row * info.columns + column) % LETTERS.length),
  )
  return [
    {
      name: "letters",
      cells: letters,
      expected: letters.map((codes) => String.fromCharCode(...codes)).join(" / "),
      symptoms: [
        [
          "A blank glass",
          "Check 5 V and ground, and turn V0 towards 0 V. If blocks then show, a data line is at fault.",
        ],
        [
          "A row of blocks",
          "The module has power, but has not been started. Check E, RS, R/W to ground, and each data line.",
        ],
        ["Blocks in every cell", "Too much contrast. Raise V0."],
        ["Wrong letters", "A data line is loose or swapped, or the 3.3 V levels lack their shifter."],
        ["Some letters missing", 'The controller is slow. Set "timing": "slow".'],
        [
          "Half a row, or rows out of order",
          '"module" names another size. For half of a 16x1, use 16x1-split.',
        ],
      ],
    },
    {
      name: "dots",
      cells: mapCells(info, () => ALL_DOTS),
      expected: "every dot on",
      symptoms: [
        ["Stripes, or faint patches", "The glass has lost contact with its board. Replace the module."],
      ],
    },
    {
      name: "ROM",
      cells: mapCells(info, (row, column) => (row === 0 && TELLING_CODES[column]) || BLANK),
      expected: "four letters, which tell the character ROM",
      symptoms: ROM_NAMES.map((rom) => [
        TELLING_CODES.map((code) => romCharacter(rom, code)).join(""),
        rom === info.rom ? `${rom}, as configured.` : `Set "rom": "${rom}", and run \`lcd flash\`.`,
      ]),
    },
  ]
}

/** Shows each pattern for as long as `look` takes, or until it says to stop, then brings the screen back. */
export async function showPatterns(
  display: Display,
  look: (pattern: Pattern) => Promise<boolean>,
): Promise<void> {
  const send = (operations: (nowMs: number) => EncodedOp[]): Promise<unknown> =>
    display.exclusive(async (board) => {
      await board.send(operations(board.session.connection.clock.nowMs()))
      return board.adopt()
    })
  const before = new Picture(display.info)
  await display.exclusive(async (board) =>
    before.adopt(await board.adopt(), board.session.connection.clock.nowMs()),
  )
  try {
    for (const pattern of patternsFor(display.info)) {
      const picture = new Picture(display.info)
      picture.rows = pattern.cells.map((cells) => ({ cells }))
      await send((nowMs) => [holdOperation(undefined, nowMs), ...wholeScreen(picture)])
      if (!(await look(pattern))) return
    }
  } finally {
    await send((nowMs) => {
      before.expire(nowMs)
      return before.standalone
        ? [operation(Op.Release)]
        : [holdOperation(before.holdUntilMs, nowMs), ...wholeScreen(before)]
    })
  }
}
