import assert from "node:assert/strict"
import { test } from "node:test"
import { Line } from "../../../src/sim/model/lines.js"
import { CaptureDecoder } from "../../../src/sim/vcd/index.js"
import { GLASS, HELLO, record, writeHello } from "./support.js"

function decode(vcd: string | Buffer) {
  const times: number[] = []
  const note = ({ timeNs }) => void times.push(timeNs)
  const decoder = new CaptureDecoder({ ...GLASS, onOperation: note, onViolation: note })
  decoder.write(Buffer.from(vcd))
  return { ...decoder.end(), hints: decoder.hints().join(), times }
}

test("Text at an address with no memory is one violation that names the address", () => {
  for (const [functionSet, address] of [
    [0x28, 0x28],
    [0x28, 0x3c],
    [0x28, 0x68],
    [0x20, 0x50],
  ]) {
    const { violations } = decode(
      record((driver) =>
        driver
          .start(4)
          .instruction(functionSet, 0x80 | address)
          .write("row"),
      ),
    )
    assert.deepEqual(
      violations.map(({ rule }) => rule),
      ["no-such-address"],
    )
    assert.match(violations[0].detail, new RegExp(`address 0x${address.toString(16)}`, "i"))
  }
  const parked = record((driver) => driver.start(4).instruction(0xa7).write("ab").instruction(0xb0))
  assert.deepEqual(decode(parked).violations, [])
})

test("Text that memory holds and no cell shows is explained", () => {
  assert.match(
    decode(record((driver) => writeHello(driver.start(4).instruction(0x20)))).hints,
    /asks for one line/,
  )
  assert.match(
    decode(record((driver) => driver.start(4).instruction(0x94).write("abc"))).hints,
    /3 not shown/,
  )
  assert.equal(decode(record((driver) => writeHello(driver.start(4)))).hints, "")
})

test("A short pulse on a byte that is also too early gives violations in the order of their times", () => {
  const { violations, times } = decode(
    record((driver) => {
      driver.start(8).byte(1, 0x41).present(1, 0x42)
      driver.wait(5000).set(Line.e, 1).wait(50).set(Line.e, 0).wait(1000)
    }),
  )
  assert.deepEqual(
    violations.map(({ rule }) => rule),
    ["write-while-busy", "enable-pulse-width"],
  )
  assert.deepEqual(
    times,
    times.toSorted((a, b) => a - b),
  )
})

test("Any kind of space sets words apart, in UTF-8 or Latin-1", () => {
  const vcd = record((driver) => writeHello(driver.start(4)))
  const forms = [
    ...["\u00a0", "\u202f", "\u3000", "\u200b", "\ufeff"].map((space) => vcd.replaceAll(" ", space)),
    Buffer.from(vcd.replaceAll(" ", "\u00a0"), "latin1"),
    vcd.replace(" $end", "$end"),
  ]
  for (const form of forms) {
    assert.deepEqual(
      decode(form).visible.map((codes) => String.fromCharCode(...codes).trimEnd()),
      HELLO,
    )
  }
})
