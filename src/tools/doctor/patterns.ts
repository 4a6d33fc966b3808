import { BLANK, controllerCount } from "../../shared/geometry.js"
import { Op } from "../../shared/protocol.js"
import type { RomName } from "../../shared/roms/index.js"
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
  symptoms: Symptom[]
}

type Symptom = [seen: string, meaning: string]

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789abcdefghijklmnopqrstuvwxyz"
/** Each ROM has other letters here. */
const TELLING_CODES = [0xe0, 0xe2, 0xe4, 0xe6]
const ALL_DOTS: Cell = { bitmap: new Array<number>(8).fill(0x1f), fallback: 0xff }

const PARALLEL_SYMPTOMS: Symptom[] = [
  [
    "A blank screen",
    "Check 5 V and ground, and turn V0 towards 0 V. If blocks then show, a data line is at fault.",
  ],
  [
    "A row of blocks",
    "The module has power, but has not been started. Check E, RS, R/W to ground, and each data line.",
  ],
  ["Blocks in every cell", "Too much contrast. Raise V0."],
  ["Wrong letters", "A data line is loose or swapped, or the 3.3 V levels lack their shifter."],
]

const BACKPACK_SYMPTOMS: Symptom[] = [
  ["Nothing, or blocks in every cell", "Turn the backpack's potentiometer, and check that it has 5 V."],
  [
    "A row of blocks, or a light that flickers",
    'The backpack is wired as another type. With a PCF8574, try "pcf8574" and "mjkdz" as "backpack".',
  ],
  [
    "The letters, with the light off",
    'Fit the LED jumper, or exchange "pcf8574" and "lcm1602" as "backpack".',
  ],
  ["Wrong letters", 'Check the solder joints between backpack and module. Above 100, lower "khz".'],
]

const SIZE_SYMPTOM: Symptom = [
  "Half a row, or rows out of order",
  '"module" names another size. For half of a 16x1, use 16x1-split.',
]

const HALF_SYMPTOMS: Symptom[] = [
  ["Letters on the upper two rows only", "The lower half has not been started. Check E2."],
  ["Letters on the lower two rows only", "The upper half has not been started. Check E1."],
  ["The upper and lower half in each other's place", "E1 and E2 are swapped."],
]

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
        ...(info.backpack ? BACKPACK_SYMPTOMS : PARALLEL_SYMPTOMS),
        ["Some letters missing", 'The controller is slow. Set "timing": "slow".'],
        ...(controllerCount(info) > 1 ? HALF_SYMPTOMS : [SIZE_SYMPTOM]),
      ],
    },
    {
      name: "dots",
      cells: mapCells(info, () => ALL_DOTS),
      expected: "every dot on",
      symptoms: [
        ["Stripes, or faint patches", "The panel has lost contact with its board. Replace the module."],
      ],
    },
    {
      name: "ROM",
      cells: mapCells(info, (row, column) => (row === 0 && TELLING_CODES[column]) || BLANK),
      expected: "four letters, which tell the character ROM",
      symptoms: ROM_NAMES.map((rom) => romSymptom(rom, info.rom)),
    },
  ]
}

function romSymptom(rom: RomName, configured: RomName): Symptom {
  const advice = rom === configured ? `${rom}, as configured.` : `Set "rom": "${rom}", and run \`lcd flash\`.`
  if (rom === "ascii") return ["Anything else", `${advice} All but ASCII is then drawn, or spelled out.`]
  return [TELLING_CODES.map((code) => romCharacter(rom, code)).join(""), advice]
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
