import assert from "node:assert/strict"
import { test } from "node:test"
import { LcdError } from "../../../src/host/errors.js"
import {
  ALIGNMENTS,
  type Cell,
  expandMarkup,
  glyph,
  InputDecoder,
  layoutAt,
  layoutScreen,
  layoutTail,
  OVERFLOWS,
  parseGlyph,
  ROM_NAMES,
  romCharacter,
  type Surface,
  TailBuffer,
} from "../../../src/host/text/index.js"
import { MAX_LOOP_CELLS } from "../../../src/shared/protocol.js"
import { type Dice, dice, pick } from "../../support/dice.js"
import { cellsOf, decodeInput, isDrawn, slotsTaken, surface, formatGlyph } from "./support.js"

const MUTATIONS = process.env.NIBBLE_LCD_LONG === "1" ? 100_000 : 2_000

const TEXTS = [
  "Grüße, 25°C\r\nZażółć gęślą jaźń\tガ 北京 👍🏽 \\~",
  "Съешь же ещё этих булок\nΚαλημέρα ▁▃▅█ 5€ ≤ ½",
  `\x1b[1;31mred\x1b[0m 10%\r\x1b[K20%\n\x1b]8;;file:${"x".repeat(30)}\x1b\\link\n\n${glyph("#####")}`,
]
const MARKUP = [
  "CPU {bar 42%} {bar 1/3 4}\t{icon bell}",
  "{{a}} {spark 1 5,3e2}\n{glyph ..#../.###.}{bar .5}",
]
const TOKENS = [
  ..."{}#./%- \t\r\n\0\x01\b\x07\x1b\x9b\u0301\u200d\ufe0f\ufeff\ud83d",
  "\x1b[",
  "\x1b]",
  "\x1b\\",
  "\x1b[2J",
  "\x1b[9G",
  "1e999",
]

function mutated(roll: Dice, samples: readonly string[]): string {
  let text = pick(roll, samples)
  for (let edits = 1 + roll(4); edits > 0; edits--) {
    const [at, from] = [roll(text.length + 1), roll(text.length + 1)]
    const anyCharacter = String.fromCodePoint(roll(pick(roll, [0x80, 0x500, 0x3100, 0x110000])))
    const insert = pick(roll, ["", anyCharacter, pick(roll, TOKENS), text.slice(from, from + roll(40))])
    text = text.slice(0, at) + insert + text.slice(at + pick(roll, [0, 0, 1, roll(20)]))
  }
  return text
}

function anySurface(roll: Dice): Surface {
  const others = { rom: pick(roll, ROM_NAMES), userSlots: roll(4), freeSlots: roll(7) }
  return surface(pick(roll, [8, 16, 20, 40]), pick(roll, [1, 2, 4]), others)
}

function inReads(roll: Dice, bytes: Buffer): Buffer[] {
  const reads: Buffer[] = []
  for (let at = 0; at < bytes.length;) reads.push(bytes.subarray(at, (at += roll(12))))
  return reads
}

function assertShowable(cells: readonly Cell[], { rom, userSlots, freeSlots }: Surface): void {
  assert.ok(slotsTaken(cells) <= freeSlots)
  for (const cell of cells) {
    if (isDrawn(cell)) {
      assert.ok(cell.bitmap.length === 8 && cell.bitmap.every((row) => row === (row & 0x1f)))
      assert.ok(romCharacter(rom, cell.fallback))
    } else assert.ok(cell < 8 ? userSlots & (1 << cell) : romCharacter(rom, cell))
  }
}

/** The result, or the error by which the input was refused. */
function outcome<Result>(action: () => Result): Result | LcdError {
  try {
    return action()
  } catch (error) {
    if (!(error instanceof LcdError)) throw error
    assert.match(error.message, /^[^\p{Cc}]{10,600}$/u)
    return error
  }
}

/** `attempt` returns false for an input that was refused. */
function fuzz(
  title: string,
  seed: number,
  samples: readonly string[],
  attempt: (text: string, roll: Dice) => boolean | void,
): void {
  test(title, (context) => {
    const roll = dice(seed)
    let accepted = 0
    for (let run = 0; run < MUTATIONS; run++) {
      const text = mutated(roll, samples)
      try {
        if (attempt(text, roll) !== false) accepted++
      } catch (cause) {
        throw new Error(`mutation ${run}, ${JSON.stringify(text)}: ${(cause as Error).message}`, { cause })
      }
    }
    context.diagnostic(`${MUTATIONS} mutations, ${accepted} accepted`)
    assert.ok(accepted > 0)
  })
}

fuzz(
  "any text fills the glass with cells that exist, within the slots, the same each time",
  1,
  TEXTS,
  (text, roll) => {
    const glass = anySurface(roll)
    const options = { align: pick(roll, ALIGNMENTS), overflow: pick(roll, OVERFLOWS) }
    const layout = layoutScreen(text, glass, options)
    assert.equal(layout.rows.length, glass.rows)
    for (const { cells, stepMs } of layout.rows) {
      assert.ok(stepMs ? cells.length <= MAX_LOOP_CELLS : cells.length === glass.columns)
    }
    assertShowable(cellsOf(layout), glass)
    assert.deepEqual(layoutScreen(text, glass, options), layout)
  },
)

fuzz("any text at any place stays on the glass", 2, TEXTS, (text, roll) => {
  const glass = anySurface(roll)
  const { runs, end } = layoutAt(text, { row: roll(glass.rows), column: roll(glass.columns) }, glass)
  for (const { row, column, cells } of runs)
    assert.ok(row < glass.rows && column + cells.length <= glass.columns)
  assert.ok(end.row < glass.rows && end.column < glass.columns)
  assertShowable(
    runs.flatMap((run) => run.cells),
    glass,
  )
})

fuzz("damaged markup gives text that can be shown, or an LcdError", 3, MARKUP, (markup, roll) => {
  const glass = anySurface(roll)
  const text = outcome(() => expandMarkup(markup, glass.columns, glass.rom))
  if (text instanceof LcdError) return false
  assertShowable(cellsOf(layoutScreen(text, glass)), glass)
})

fuzz(
  "a damaged glyph gives eight rows that read back the same, or an LcdError",
  4,
  ["..#../.###./#####\n#...#"],
  (source) => {
    const rows = outcome(() => parseGlyph(source))
    if (rows instanceof LcdError) return false
    assert.equal(rows.length, 8)
    assert.deepEqual(parseGlyph(formatGlyph(rows)), rows)
  },
)

fuzz("damaged input is decoded or refused alike, wherever its reads end", 5, TEXTS, (text, roll) => {
  const bytes = Buffer.from(pick(roll, ["", "\ufeff"]) + text, pick(roll, ["utf8", "utf16le"] as const))
  if (roll(2)) bytes[roll(bytes.length + 1)] = roll(256)
  const encoding = pick(roll, [undefined, undefined, "utf-16le", "windows-1252"])
  const decoder = new InputDecoder(encoding)
  const whole = outcome(() => decodeInput(bytes, encoding))
  const pieced = outcome(
    () =>
      inReads(roll, bytes)
        .map((read) => decoder.push(read))
        .join("") + decoder.end(),
  )
  assert.equal(String(pieced), String(whole))
  return !(whole instanceof LcdError)
})

fuzz("any stream has the same tail, wherever its reads end", 6, TEXTS, (text, roll) => {
  const glass = anySurface(roll)
  const bytes = Buffer.from(text)
  const [whole, pieced] = [[bytes], inReads(roll, bytes)].map((reads) => {
    const tail = new TailBuffer(glass)
    for (const read of reads) tail.push(read)
    tail.end()
    return tail.lines
  })
  assert.deepEqual(pieced, whole)
  assertShowable(cellsOf(layoutTail(whole, glass)), glass)
})
