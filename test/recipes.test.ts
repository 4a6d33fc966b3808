import assert from "node:assert/strict"
import { execFile } from "node:child_process"
import { readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { test, type TestContext } from "node:test"
import { promisify } from "node:util"
import { packageRoot } from "../src/host/package.js"
import { serveTcp } from "../src/sim/index.js"
import { PANEL } from "./bridges/boards.js"
import { MOSQUITTO, served } from "./bridges/mqtt/support.js"
import { eventually } from "./support/command.js"
import { blocks, project } from "./support/manual.js"
import { needs } from "./support/programs.js"
import { glass, makeBoard } from "./support/rig.js"

const sections = readFileSync(join(packageRoot, "docs/recipes.md"), "utf8").split(/^## /m).slice(1)
const recipe = (title: string, language = "sh") =>
  blocks(
    sections.find((text) => text.startsWith(title))!,
    language,
  )[0]

/** Runs a recipe with a simulated display in place of the attached one. `programs` are scripts to put on the PATH. */
async function follow(t: TestContext, title: string, programs: Record<string, string> = {}) {
  const board = await makeBoard()
  board.startRealTime()
  const server = await serveTcp(board)
  t.after(() => (board.stopRealTime(), server.close()))
  const { cwd, bin, env } = project(t)
  for (const [name, script] of Object.entries(programs))
    writeFileSync(join(bin, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 })
  const options = { cwd, env: { ...env, NIBBLE_LCD_PORT: server.address } }
  const { stdout, stderr } = await promisify(execFile)(
    "bash",
    ["-eo", "pipefail", "-c", recipe(title)],
    options,
  )
  assert.doesNotMatch(stderr, /warning|error/i)
  return { board, stdout }
}

test("each recipe has its test below", () => assert.equal(sections.length, 5))

test(
  "server status shows, and goes when cron falls silent",
  { skip: process.platform !== "linux" },
  async (t) => {
    const { board } = await follow(t, "Server status")
    assert.match(glass(board).join("/"), /^Load \d+\.\d\d\/Disk [█⓪①-⑦]+$/)
    board.stopRealTime()
    await board.run(180_000)
    assert.deepEqual(glass(board), ["nibble-lcd", "24x2 ready"])
  },
)

test("the newest song scrolls", needs("bash"), async (t) => {
  const playerctl = "echo '-M- - Machistador'; echo 'Motörhead - (We Are) The Road Crew'"
  const { board } = await follow(t, "A song title", { playerctl })
  await eventually(() => assert.match(glass(board)[0], /The Road Crew/))
})

test("Home Assistant's message rings on the entity that the automation names", MOSQUITTO, async (t) => {
  const [, object, message] = /notify\.lcd_\w{6}_(\w+)[^]*message: '(.*)'/.exec(
    recipe("A Home Assistant", "yaml"),
  )!
  const { board, user } = await served(t, PANEL)
  const entity = user.json(`homeassistant/notify/nibble-lcd-${board.id}/${object}/config`)
  assert.equal(`${entity.device.name} ${entity.name}`, `LCD ${board.id.slice(0, 6)} Alert`)
  await user.send(entity.command_topic, message)
  await eventually(() => assert.deepEqual(glass(board), ["DOORBELL", ""]))
  await board.run(10_000)
  assert.match(glass(board)[0], /^Hall/)
})

test("the Python script ends with its last line", needs("bash", "python3"), async (t) => {
  assert.deepEqual(glass((await follow(t, "A Python script")).board), ["", "Backup 100%"])
})

test("the thermometer shows a temperature", needs("bash"), async (t) => {
  assert.match((await follow(t, "A standalone thermometer")).stdout, /\d\.\d°C/)
})
