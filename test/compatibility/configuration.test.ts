import assert from "node:assert/strict"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { describe, it } from "node:test"
import { loadConfig, resolveConfig } from "nibble-lcd"
import { tempFolder } from "../support/command.js"
import { RELEASES } from "../support/released.js"
import { assertKept, command, manualBlocks } from "./support.js"

/** A board may gain usable pins, and the reasons against its others are only wording. */
function assertSameConfig(now, then, where) {
  const { usable, ...board } = then.board
  assertKept(now, { ...then, board: { ...board, keepOff: undefined } }, where)
  for (const pin of usable) {
    const same = now.board.usable.find(({ gpio }) => gpio === pin.gpio)
    assertKept(same, pin, `${where}: GPIO ${pin.gpio}`)
  }
}

for (const release of RELEASES) {
  describe(`a devicescript.json of ${release.version} means the same today`, release.needed, () => {
    const assertSameFile = async (config) =>
      assertSameConfig(
        loadConfig({ config }),
        (await release.library()).loadConfig({ config }),
        readFileSync(config, "utf8"),
      )
    const assertSameJson = async (json) =>
      assertSameConfig(
        resolveConfig(json),
        (await release.library()).resolveConfig(json),
        JSON.stringify(json),
      )

    it("the repository's own", () => assertSameFile(release.path("devicescript.json")))

    it("those in the manual", async () => {
      const configs = manualBlocks(release, "json")
        .map((block) => JSON.parse(block))
        .filter((json) => json.module && !json.id)
      assert.ok(configs.length > 0)
      for (const json of configs) await assertSameJson(json)
    })

    it("every module on every board, with the defaults", async () => {
      const { boards, modules } = await release.load("host/config/index.js")
      for (const module of [...modules.map(({ name }) => name), "8x1", "16x1-split", "20x4", "40x2"]) {
        for (const board of boards) await assertSameJson({ module, board: board.id })
      }
    })

    it("those that `lcd init` wrote", async (t) => {
      const { boards } = await release.load("host/config/index.js")
      const everyPin = ["--module", "20x4", "--bus", "8", "--backlight", "--contrast", "--button"]
      const cwd = tempFolder(t)
      for (const flags of [everyPin, ...boards.map(({ id }) => ["--board", id])]) {
        await command(t, release, cwd, "init", "--force", ...flags)
        await assertSameFile(join(cwd, "devicescript.json"))
      }
    })
  })
}
