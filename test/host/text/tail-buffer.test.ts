import assert from "node:assert/strict"
import { test } from "node:test"
import { setFlagsFromString } from "node:v8"
import { runInNewContext } from "node:vm"
import { TailBuffer } from "../../../src/host/text/index.js"

const SIZE = { columns: 8, rows: 2 }

const STREAMS: [what: string, stream: string, lines: string[]][] = [
  ["the newest lines are kept", "a\nb\nc\nd\ne\n", ["d", "e"]],
  ["an unfinished line shows", "a\nb\nc", ["b", "c"]],
  ["CRLF is one line end", "a\r\n25°C\r\n", ["a", "25°C"]],
  ["LF CR is one line end", "a\n\rb\n\r", ["a", "b"]],
  ["an empty line scrolls", "a\n\n", ["a", ""]],
  ["a carriage return overwrites", "10% done\r20", ["20% done"]],
  ["a backspace steps over a whole character", "ae\u0301\bb", ["ab"]],
  ["erasing a line works", "working\r\x1b[Kok\nold\x1b[2K\x1b[1Gnew", ["ok", "new"]],
  ["clear empties the glass", "a\nb\x1b[H\x1b[2Jc", ["c"]],
  ["so does BusyBox's clear", "a\nb\n\x1b[H\x1b[Jc", ["c"]],
  ["so does a reset", "a\nb\n\x1bcc", ["c"]],
  ["the cursor goes back and forth", "10% done\x1b[1000D2\x1b[3Cgone", ["20% gone"]],
  ["a line is redrawn from the next", "job\n10%\n\x1b[F20%\n\x1b[1A\x1b[2K30%\n", ["job", "30%"]],
  [
    "one of several lines is redrawn",
    "a 1\nb 1\nc 1\n\x1b[3Aa 2\r\x1b[3B\x1b[2Ab 2\r\x1b[2B",
    ["b 2", "c 1"],
  ],
  ["a page is redrawn from its top", "a 1\nb 1\n\x1b[Ha 2\n\x1b[2;3H3", ["a 2", "b 3"]],
  ["the cursor stops at the first line", "a\x1b[9A\rb", ["b"]],
  [
    "watch fills in a page, and parks below it",
    "\x1b[H\x1b[2Ja 1\r\x1b[2db 1\x1b[24;80H\x1b[1;3H2\x1b[24;80H",
    ["a 2", "b 1"],
  ],
  ["colours and the bell are dropped", "\x1b[31mred\x1b[0m\x07!", ["red!"]],
  ["a long link leaves its text", `\x1b]8;;file:${"x".repeat(60)}\x1b\\name\x1b]8;;\x1b\\.`, ["name."]],
]
for (const [what, stream, lines] of STREAMS) {
  test(`${what}, wherever a read ends`, () => {
    const bytes = Buffer.from(stream)
    for (let at = 0; at <= bytes.length; at++) {
      const tail = new TailBuffer(SIZE)
      tail.push(bytes.subarray(0, at))
      tail.push(bytes.subarray(at))
      tail.end()
      assert.deepEqual(tail.lines, lines, `after byte ${at}`)
    }
  })
}

test("a stream is read in the named encoding, and a character that its end cuts shows as a question mark", () => {
  const named = new TailBuffer({ ...SIZE, encoding: "windows-1252" })
  named.push(Buffer.of(0x35, 0x80))
  assert.deepEqual(named.lines, ["5€"])
  const cut = new TailBuffer(SIZE)
  cut.push(Buffer.of(0xc2))
  cut.end()
  assert.deepEqual(cut.lines, ["?"])
})

setFlagsFromString("--expose-gc")
const collect: () => void = runInNewContext("gc")

function heapBytes(): number {
  collect()
  return process.memoryUsage().heapUsed
}

const FLOODS = {
  "short lines": ["", "line\n"],
  "one line": ["", "x"],
  "one escape": ["\x1b]0;", "x"],
  "one letter's accents": ["e", "\u0301"],
}
for (const [what, [start, repeated]] of Object.entries(FLOODS)) {
  test(`8 MiB of ${what} leave the heap flat and the newest line on show`, () => {
    const chunk = Buffer.from(repeated.repeat(2 ** 16 / Buffer.byteLength(repeated)))
    const tail = new TailBuffer(SIZE)
    tail.push(start)
    tail.push(chunk)
    const before = heapBytes()
    for (let count = 0; count < 128; count++) tail.push(chunk)
    const growth = heapBytes() - before
    assert.ok(growth < 2 ** 20, `the heap grew by ${growth} bytes`)
    tail.push("\nnewest\n")
    assert.equal(tail.lines.at(-1), "newest")
  })
}

const DAMAGED: [what: string, bytes: Buffer, lines: string[], warnings: number][] = [
  ["Latin-1 letters", Buffer.from("Mot\xf6rhead\n\xe4\n", "latin1"), ["Mot?rhead", "?"], 1],
  ["a character cut by a line end", Buffer.from("5\xe2\x82\n25\xc2\xb0", "latin1"), ["5?", "25°"], 1],
  ["UTF-16 that is cut short", Buffer.from("\ufeffa\nbc", "utf16le").subarray(0, -1), ["a", "b?"], 1],
  ["a UTF-32 mark", Buffer.from("\xff\xfe\0\0\na\nb", "latin1"), ["a", "b"], 1],
  ["a replacement character that was sent", Buffer.from("a\ufffd"), ["a?"], 0],
]
for (const [what, bytes, lines, warnings] of DAMAGED) {
  test(`a stream reads on after ${what}, wherever a read ends`, () => {
    for (let at = 0; at <= bytes.length; at++) {
      let count = 0
      const tail = new TailBuffer({ ...SIZE, onWarning: () => count++ })
      tail.push(bytes.subarray(0, at))
      tail.push(bytes.subarray(at))
      tail.end()
      assert.deepEqual([tail.lines, count], [lines, warnings], `after byte ${at}`)
    }
  })
}
