import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import { readFileSync, writeFileSync } from "node:fs"
import { test } from "node:test"
import { parseSignalMap } from "../../../src/sim/vcd/index.js"
import { enterEmptyFolder } from "../../host/config/support.js"
import { rowsOf } from "../../support/pin-driver.js"
import { needs } from "../../support/programs.js"
import { brokenRules } from "../model/support.js"
import {
  CONTROL,
  decode,
  dump,
  FOUR_BIT_LINES,
  HELLO,
  helloSamples,
  record,
  refusal,
  writeHello,
  type Signals,
} from "./support.js"

const HURRIED = record((driver) => writeHello(driver.start(4).byte(0, 0x01)), FOUR_BIT_LINES)

function run(line: string): Buffer {
  const [program, ...words] = line.split(" ")
  return execFileSync(program, words, { stdio: ["ignore", "pipe", "pipe"] })
}

test(
  "sigrok-cli reads a recording, and its export decodes alike at each rate",
  needs("sigrok-cli"),
  (context) => {
    enterEmptyFolder(context)
    writeFileSync("in.vcd", HURRIED)
    for (const periodNs of [40, 125, 1000]) {
      const capture = decode(run(`sigrok-cli -I vcd:downsample=${periodNs} -i in.vcd -O vcd`))
      assert.deepEqual(
        [rowsOf(capture), brokenRules(capture), capture.resolutionNs],
        [HELLO, ["write-while-busy"], periodNs],
      )
    }
  },
)

test("A sigrok session is refused with a command that converts it", needs("sigrok-cli"), (context) => {
  enterEmptyFolder(context)
  writeFileSync("in.vcd", HURRIED)
  run("sigrok-cli -I vcd:downsample=1000 -i in.vcd -o FILE.sr")
  run(/Convert it: (.*)/.exec(refusal(readFileSync("FILE.sr")))![1])
  assert.deepEqual(rowsOf(decode(readFileSync("FILE.vcd"))), HELLO)
})

test(
  "Raw 24 MHz samples that sigrok-cli exports with numbered channels decode by a map",
  needs("sigrok-cli"),
  (context) => {
    enterEmptyFolder(context)
    const samples = helloSamples(4)
    const indexOf = (timeNs: number) => Math.ceil(timeNs * 0.024)
    const raw = Buffer.alloc(indexOf(samples.at(-1)![0]) + 100)
    for (const [timeNs, levels] of samples) raw.fill(levels >> 4, indexOf(timeNs))
    writeFileSync("in.bin", raw)
    const vcd = run("sigrok-cli -I binary:samplerate=24000000 -i in.bin -O vcd")
    const capture = decode(vcd, { map: parseSignalMap("d4=0,d5=1,d6=2,d7=3,rs=4,rw=5,e=6") })
    assert.deepEqual([rowsOf(capture), capture.violations], [HELLO, []])
  },
)

test(
  "The analogue readings that sigrok-cli mixes into a live capture are passed over",
  needs("sigrok-cli"),
  () => {
    const vcd = run("sigrok-cli -d demo --samples 500 -O vcd").toString()
    const logicOnly = vcd.replace(/^A\d: .*\n/gm, "")
    const options = { map: parseSignalMap("rs=D0,e=D1") }
    assert.ok(decode(logicOnly, options).enablePulses > 10)
    assert.deepEqual(decode(vcd, options), decode(logicOnly, options))
  },
)

for (const [pack, unpack] of [
  ["vcd2fst", "fst2vcd"],
  ["vcd2lxt2", "lxt2vcd"],
  ["vcd2vzt", "vzt2vcd"],
]) {
  test(
    `Wires and vectors decode alike after GTKWave's ${pack} and ${unpack}`,
    needs(pack, unpack),
    (context) => {
      enterEmptyFolder(context)
      const signals: Signals = {
        "tb.lcd_rs": CONTROL.rs,
        "tb.lcd_en": CONTROL.e,
        "tb.lcd_db [7:0]": [7, 6, 5, 4, 3, 2, 1, 0],
      }
      for (const vcd of [HURRIED, dump(helloSamples(8), signals, "10 ps", 0.01)]) {
        writeFileSync("in.vcd", vcd)
        run(`${pack} in.vcd packed`)
        const capture = decode(run(`${unpack} packed`))
        assert.deepEqual(capture, decode(vcd))
        assert.deepEqual(rowsOf(capture), HELLO)
      }
    },
  )
}

test("An FST file is refused with a command that converts it", needs("vcd2fst", "fst2vcd"), (context) => {
  enterEmptyFolder(context)
  writeFileSync("in.vcd", HURRIED)
  run("vcd2fst in.vcd FILE.fst")
  run(/convert it: (.*)/.exec(refusal(readFileSync("FILE.fst")))![1])
  assert.deepEqual(rowsOf(decode(readFileSync("FILE.vcd"))), HELLO)
})
