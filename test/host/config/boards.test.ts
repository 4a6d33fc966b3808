import assert from "node:assert/strict"
import { readdirSync, readFileSync } from "node:fs"
import { createRequire } from "node:module"
import { join } from "node:path"
import { test } from "node:test"
import { runInNewContext } from "node:vm"
import { boards, findBoard, resolveConfig, runtimePins } from "../../../src/host/config/index.js"
import { packageRoot } from "../../../src/host/package.js"
import { expandRanges } from "./support.js"

type PinName = number | string

interface Upstream {
  archs: Record<string, { pins: Record<string, string | undefined> }>
  boards: Record<
    string,
    {
      archId: string
      pins: Record<string, number>
      led?: { pin: PinName }
      log?: { pinTX: PinName }
      i2c?: { pinSCL: PinName; pinSDA: PinName }
      $services?: { pin: PinName }[]
    }
  >
}

const bundle = createRequire(import.meta.url).resolve("@devicescript/cli/built/devicescript-cli.cjs")
const literal = /^( +)var boards_default = (\{\n[^]*?\n\1\})/m.exec(readFileSync(bundle, "utf8"))![2]
const upstream: Upstream = runInNewContext(`(${literal})`)

test("every file in boards/ is a board", () => {
  assert.deepEqual(
    readdirSync(join(packageRoot, "boards")).sort(),
    boards.map(({ id }) => `${id}.json`).sort(),
  )
})

test("a board's name may be in any letter case, with dashes or spaces", () => {
  assert.equal(findBoard("Pico W").id, "pico_w")
  assert.equal(findBoard("ESP32-DevKitC").id, "esp32_devkit_c")
})

for (const board of boards) {
  const stock = upstream.boards[board.id]
  const usable = board.usable.map(({ gpio }) => gpio)
  const keptOff = board.keepOff.flatMap(({ gpios }) => gpios)

  test(`${board.id}: the stock runtime lists every usable pin, and each other that it lists has a reason`, () => {
    const listed = Object.values(stock.pins)
    assert.deepEqual(usable.toSorted(), listed.filter((gpio) => !keptOff.includes(gpio)).sort())
    assert.equal(board.chip, stock.archId.replace("rp2040w", "rp2040"))
  })

  test(`${board.id}: no usable pin is a strapping, flash, USB or input-only pin, or the runtime's own`, () => {
    const chip = upstream.archs[stock.archId].pins
    // A list may name another, as in "0-22,analogIn".
    const outputs = expandRanges(chip.io!.replace(/[a-z]+/gi, (group) => chip[group]!))
    const reserved = [chip.boot, chip.flash, chip.psram, chip.usb].flatMap((ranges) => expandRanges(ranges))
    const runtimes = [stock.led?.pin, stock.log?.pinTX, stock.i2c?.pinSCL, stock.i2c?.pinSDA]
      .concat((stock.$services ?? []).map(({ pin }) => pin))
      .map((pin) => (typeof pin === "string" ? stock.pins[pin] : pin))
    assert.deepEqual(
      usable.filter((gpio) => !outputs.includes(gpio) || reserved.includes(gpio) || runtimes.includes(gpio)),
      [],
    )
  })

  test(`${board.id}: the default wiring and all the suggested pins fit together`, () => {
    const { lowData = [], ...others } = board.suggested
    const pins = { ...board.wiring, ...others, data: [...lowData, ...board.wiring.data] }
    const config = resolveConfig({ module: "16x2", board: board.id, levelShifter: "two-way", pins })
    assert.deepEqual(runtimePins(config).sort(), Object.values(pins).flat().sort())
    assert.deepEqual(resolveConfig({ module: "16x2", board: board.id }).pins, board.wiring)
  })
}

test("the XIAO's labels are the runtime's own names for those pins", () => {
  const names = Object.entries(upstream.boards.seeed_xiao_esp32c3.pins)
  for (const { gpio, label } of findBoard("seeed_xiao_esp32c3").usable) {
    assert.equal(names.find(([name]) => name.endsWith(`_${label}`))?.[1], gpio)
  }
})
