import assert from "node:assert/strict"
import { test, type TestContext } from "node:test"
import { Finder } from "../../../src/bridges/mqtt/finder.js"
import { type Candidate, type Endpoint, LcdError } from "../../../src/host/index.js"
import { systemClock } from "../../../src/host/link/clock.js"
import { makeBoard } from "../../support/rig.js"

function finding(t: TestContext, id?: string) {
  const attached: Candidate[] = []
  const warnings: string[] = []
  const finder = new Finder({ id, findPorts: async () => [...attached], warn: (line) => warnings.push(line) })
  t.after(() => finder.close())
  const plugIn = (endpoint: Endpoint, kind: Candidate["kind"] = "runtime") =>
    attached.push({ endpoint, kind, usbIdentity: endpoint.name })
  const scan = async () => {
    const ids: string[] = []
    await finder.scan((display) => ids.push(display.info.id))
    return ids
  }
  return { attached, warnings, plugIn, scan }
}

async function namedBoard(name: string, id?: string) {
  return Object.assign(await makeBoard({ id }), { name })
}

function stranger(name: string) {
  const port = {
    name,
    clock: systemClock,
    opened: 0,
    open: () => (port.opened++, Promise.reject(new LcdError("no-firmware", `${name} is no display.`))),
  }
  return port
}

test("each display is found once, also one that is plugged in later or comes back", async (t) => {
  const { plugIn, scan } = finding(t)
  const [first, second] = [await namedBoard("first"), await namedBoard("second")]
  assert.deepEqual(await scan(), [])
  plugIn(first)
  assert.deepEqual(await scan(), [first.id])
  plugIn(second)
  assert.deepEqual(await scan(), [second.id])
  first.powerCycle()
  assert.deepEqual([await scan(), await scan()], [[], []])
})

test("serial adapters and other devices are never opened", async (t) => {
  const { plugIn, scan } = finding(t)
  const [adapter, modem] = [stranger("adapter"), stranger("modem")]
  plugIn(adapter, "adapter")
  plugIn(modem, "other")
  await scan()
  assert.deepEqual([adapter.opened, modem.opened], [0, 0])
})

test("a board with other firmware is reported once and asked ever less often, until it is replugged", async (t) => {
  const { attached, warnings, plugIn, scan } = finding(t)
  const board = stranger("pico")
  plugIn(board)
  for (let scans = 0; scans < 100; scans++) await scan()
  assert.deepEqual([board.opened, warnings], [7, ["pico is no display."]])
  attached.pop()
  await scan()
  plugIn(board)
  await scan()
  assert.equal(board.opened, 8)
})

test("an id picks one board", async (t) => {
  const { plugIn, scan } = finding(t, "bb")
  plugIn(await namedBoard("first", "aa".repeat(8)))
  plugIn(await namedBoard("second", "bb".repeat(8)))
  assert.deepEqual(await scan(), ["bb".repeat(8)])
})
