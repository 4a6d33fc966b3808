import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { modules } from "../../src/host/config/index.js"
import { FULL, EIGHT_BIT, glass, MACHINES, rig } from "../support/rig.js"
import { slow } from "../support/slow.js"

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789!#$%&()*+,-./:;<=>"

const RUNS = [
  ...MACHINES,
  { kind: "vm", name: "at 2 µs a pin write", options: slow(), pinWriteNs: 2000 } as const,
]

for (const { name, options, ...machine } of RUNS) {
  describe(`every module ${name}`, options, () => {
    for (const { name, columns, rows } of modules) {
      for (const data of FULL || rows === 4 ? [undefined, EIGHT_BIT] : [undefined]) {
        it(`${name} shows the right text on ${data ? "an 8" : "a 4"}-bit bus, and breaks no rule`, async (t) => {
          const { board, lcd, module } = await rig(t, { ...machine, json: { module: name, pins: { data } } })
          await lcd.show(["Hello", "world"])
          assert.deepEqual(glass(board), ["Hello", "world", "", ""].slice(0, rows))
          assert.equal(module.busWidth, data ? 8 : 4)

          await lcd.show(LETTERS)
          assert.equal(glass(board).join(""), LETTERS.slice(0, columns * rows))
          await board.run(2000)
          assert.equal(glass(board).join(""), LETTERS.slice(0, columns * rows))
        })
      }
    }
  })
}
