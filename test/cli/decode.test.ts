import assert from "node:assert/strict"
import { spawn, spawnSync } from "node:child_process"
import { once } from "node:events"
import { truncateSync, writeFileSync } from "node:fs"
import { text } from "node:stream/consumers"
import { test } from "node:test"
import { addDecode } from "../../src/cli/decode.js"
import { Line } from "../../src/sim/model/lines.js"
import { enterEmptyFolder, runCommand } from "../host/config/support.js"
import { brokenRules } from "../sim/model/support.js"
import { DECODE_COMMAND, dump, HELLO, helloSamples, record, writeHello } from "../sim/vcd/support.js"
import { rowsOf } from "../support/pin-driver.js"

const GOOD = record((driver) => writeHello(driver.start(4)).write([0xdf]))
const HURRIED = record((driver) => driver.start(4).byte(1, 0x41).wait(33_000).write("B"))

// The test runner's own setting is a relative path, which another folder would break.
const env = { ...process.env, TSX_TSCONFIG_PATH: undefined }

function lcdDecode(line: string, input = "") {
  return spawnSync(process.execPath, [...DECODE_COMMAND, ...line.split(" ")], {
    input,
    env,
    encoding: "utf8",
  })
}

test("lcd decode prints the instructions in words, then the screen, and exits 0", (context) => {
  enterEmptyFolder(context)
  writeFileSync("good.vcd", GOOD)
  const { status, stdout, stderr } = lcdDecode("good.vcd --size 8x2")
  assert.deepEqual([status, stderr], [0, ""])
  assert.match(stdout, /^ +50\.002000 ms {2}Function set: 8-bit bus[^]* ms {2}Write 0x48 'H'\n/)
  assert.match(stdout, /│Hello {3}│\n│world° {2}│\n[^]*No rule is broken\.\n$/)
})

test("A broken rule is printed with its time, and the exit code is 1", () => {
  const { status, stdout } = lcdDecode("- --size 8x2", HURRIED)
  assert.equal(status, 1)
  assert.match(
    stdout,
    /1 broken rule:\n +55\.\d{6} ms {2}! write-while-busy: .* is 35 µs; the minimum is 37 µs\n$/,
  )
})

test("--json prints one object with the state, the instructions and the violations", () => {
  const { status, stdout } = lcdDecode("- --module nhd-0220gz-fl-gbw --json", HURRIED)
  const json = JSON.parse(stdout)
  assert.deepEqual([status, json.columns, json.rows, json.cgram.length], [1, 20, 2, 64])
  assert.deepEqual([json.display, json.cursor, json.blink, json.addressCounter], [true, false, false, 2])
  assert.deepEqual([rowsOf(json), brokenRules(json)], [["AB", ""], ["write-while-busy"]])
  assert.deepEqual(json.instructions.at(-1), {
    timeNs: json.violations[0].eFallNs + 3000,
    kind: "write",
    value: 0x42,
    text: "Write 0x42 'B'",
  })
})

test("--sample-rate forgives what sampling explains, and --timing asks for more", () => {
  assert.equal(lcdDecode("- --size 8x2 --sample-rate 200kHz", HURRIED).status, 0)
  assert.match(
    lcdDecode("- --size 8x2 --sample-rate 200kHz --timing slow", HURRIED).stdout,
    /minimum is 100 µs/,
  )
})

test("--map may be repeated, and --start is passed on", () => {
  const vcd = dump(helloSamples(4), { a: Line.rs, b: Line.e, port: [7, 6, 5, 4] })
  const json = JSON.parse(
    lcdDecode("- --size 8x2 --json --map rs=a,e=b --map data=port --start running", vcd).stdout,
  )
  assert.deepEqual([rowsOf(json), json.start], [HELLO, "4-bit"])
})

test("The folder's configuration gives size and ROM, but only without --size", (context) => {
  enterEmptyFolder(context)
  writeFileSync("devicescript.json", '{ "module": "16x2", "rom": "A02" }')
  assert.match(lcdDecode("-", GOOD).stdout, /│worldß {10}│/)
  assert.match(lcdDecode("- --size 8x2", GOOD).stdout, /│world° {2}│/)
})

test("A capture in which E never moves says so", () => {
  assert.match(
    lcdDecode(
      "- --size 8x2",
      record(() => {}),
    ).stdout,
    /E never pulses/,
  )
})

test("A damaged capture ends with the refusal and no verdict", () => {
  const { stdout, stderr } = lcdDecode("- --size 8x2", `${GOOD}#1\n`)
  assert.match(stderr, /^bad-input: standard input: line \d+: time runs backwards.*\n$/)
  assert.doesNotMatch(stdout, /rule/)
})

test("A wrong file or flag is refused with its name", async (context) => {
  enterEmptyFolder(context)
  writeFileSync("huge.vcd", "")
  truncateSync("huge.vcd", 4 * 2 ** 30 + 1)
  const refusals = {
    "absent.vcd --size 8x2": /Cannot read absent\.vcd .*no such file/,
    ". --size 8x2": /Cannot read \. .*directory/,
    "huge.vcd --size 8x2": /huge\.vcd: larger than the 4 GiB/,
    "a.vcd --size 99x2": /--size.*99x2/,
    "a.vcd --size 8x2 --sample-rate fast": /--sample-rate: "fast"/,
    "a.vcd --size 8x2 --map rs": /--map: "rs"/,
  }
  for (const [line, message] of Object.entries(refusals)) {
    await assert.rejects(runCommand(context, addDecode, `decode ${line}`), { name: "LcdError", message })
  }
})

test("A reader that leaves early, as head does, causes no error", async (context) => {
  enterEmptyFolder(context)
  writeFileSync(
    "long.vcd",
    record((driver) => driver.start(4).write("text".repeat(5000))),
  )
  const child = spawn(process.execPath, [...DECODE_COMMAND, "long.vcd", "--size", "8x2"], { env })
  child.stdout.once("data", () => child.stdout.destroy())
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "close")])
  assert.deepEqual([status, stderr], [0, ""])
})
