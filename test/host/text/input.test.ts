import assert from "node:assert/strict"
import { Readable } from "node:stream"
import { test } from "node:test"
import { MAX_INPUT_BYTES, readInput } from "../../../src/host/text/index.js"
import { assertRefused, decodeInput } from "./support.js"

const TEXT = "25°C €\r\n🔔"
const utf16 = (): Buffer => Buffer.from(`\ufeff${TEXT}`, "utf16le")

const READABLE: [what: string, bytes: Buffer, text: string, encoding?: string][] = [
  ["UTF-8", Buffer.from(TEXT), TEXT],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`), TEXT],
  ["UTF-16LE with a mark", utf16(), TEXT],
  ["UTF-16BE with a mark", utf16().swap16(), TEXT],
  ["UTF-16LE by name", utf16().subarray(2), TEXT, "utf-16le"],
  ["a mark against the named encoding", utf16(), TEXT, "koi8-r"],
  ["Windows-1252", Buffer.of(0xb0, 0x80), "°€", "windows-1252"],
  ["a letter that could have begun a mark", Buffer.of(0xff), "ÿ", "latin1"],
  ["KOI8-R", Buffer.of(0xf6), "Ж", "KOI8-R"],
  ["Shift JIS", Buffer.of(0x83, 0x4a), "カ", "shift_jis"],
  ["nothing", Buffer.of(), ""],
  ["only a mark", Buffer.of(0xff, 0xfe), ""],
]
for (const [what, bytes, text, encoding] of READABLE) {
  test(`input of ${what} reads the same whole and a byte at a time`, async () => {
    assert.equal(decodeInput(bytes, encoding), text)
    assert.equal(
      await readInput(Readable.from(Array.from(bytes, (byte) => Buffer.of(byte))), { encoding }),
      text,
    )
  })
}

test("input that cannot be decoded is refused with the cause", () => {
  assertRefused(() => decodeInput(Buffer.from("25°C", "latin1")), /not UTF-8.*--encoding/, "bad-input")
  assertRefused(() => decodeInput(Buffer.of(0x61, 0xc2)), /not UTF-8/, "bad-input")
  assertRefused(() => decodeInput(utf16().subarray(0, -1)), /UTF-16LE, but is damaged/, "bad-input")
  assertRefused(() => decodeInput(Buffer.of(0xff, 0xfe, 0, 0)), /UTF-32/, "bad-input")
  assertRefused(() => decodeInput(Buffer.of(), "klingon"), /--encoding: "klingon" is not known/)
})

test("input is read up to the limit, and an endless one is refused at the first read past it", async () => {
  assert.equal(decodeInput(Buffer.alloc(MAX_INPUT_BYTES, "y")).length, MAX_INPUT_BYTES)
  let reads = 0
  async function* endless(): AsyncGenerator<Buffer> {
    for (;;) {
      reads++
      yield Buffer.alloc(MAX_INPUT_BYTES / 4, "y")
    }
  }
  await assert.rejects(readInput(endless()), { code: "bad-input", message: /1 MiB.*lcd tail/ })
  assert.equal(reads, 5)
})
