import assert from "node:assert/strict"
import { test } from "node:test"
import { findModule, modules } from "../../../src/host/config/index.js"

test("each Newhaven part has its datasheet's size, supply and backlight", () => {
  const parts = modules.filter(({ part }) => part)
  assert.deepEqual(
    parts.map(({ name, columns, rows, part, backlight }) => [
      name,
      columns,
      rows,
      part!.supplyVolts,
      backlight,
    ]),
    [
      ["NHD-0224WH-ATDI-JT", 24, 2, [4.5, 5.5], { volts: 3.5, milliamps: 32 }],
      ["NHD-0224BZ1-FSW-FBW", 24, 2, [4.8, 5.2], { volts: 5, milliamps: 30 }],
      ["NHD-0220GZ-FL-GBW", 20, 2, [4.7, 5.3], { volts: 5, milliamps: 130 }],
      ["NHD-0208BZ-RN-YBW", 8, 2, [4.8, 5.2], undefined],
    ],
  )
})

test("a part number is found in any letter case, with its # and with dashes from a PDF", () => {
  for (const name of ["nhd-0224wh-atdi-jt", "NHD-0224WH-ATDI-JT#", " NHD‐0224WH–ATDI‑JT "]) {
    assert.equal(findModule(name).name, "NHD-0224WH-ATDI-JT")
  }
})

test("a plain size gives its columns and rows", () => {
  for (const size of ["8x1", "8x2", "16x1", "16x2", "16x4", "20x2", "20x4", "24x2", "40x2"]) {
    const { columns, rows, split } = findModule(size.replace("x", " × "))
    assert.deepEqual([`${columns}x${rows}`, split], [size, undefined])
  }
})

test("a 16x1 that is wired as 8x2 is a module of its own", () => {
  for (const name of ["16x1-split", "16x1 (wired as 8x2)"]) {
    const { columns, rows, split } = findModule(name)
    assert.deepEqual([columns, rows, split], [16, 1, true])
  }
})
