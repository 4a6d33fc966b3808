import assert from "node:assert/strict"
import { writeFileSync } from "node:fs"
import { join } from "node:path"
import { describe, it } from "node:test"
import { eventually, tempFolder } from "../support/command.js"
import { RELEASES } from "../support/released.js"
import { assertKept, bothWays, command, near, startCommand, textOf, TODAY, WIRED } from "./support.js"
import { slow } from "../support/slow.js"

/** Each flag of a help text by each of its names: whether it takes a value, and from which choices. */
function flagsIn(help) {
  const entries = help.split(/\n(?= {2}-|\S)/).filter((entry) => entry.startsWith("  -"))
  return new Map(
    entries.flatMap((entry) => {
      const [term] = entry.trim().split(/\s{2}/)
      const choices = /\(choices:([^]*?)(?:default|preset|\))/.exec(entry)?.[1].match(/"[^"]*"/g)
      const value = term.includes("<") ? "required" : term.includes("[") ? "optional" : "none"
      return term.match(/(?<=^| )-[\w-]+/g).map((name) => [name, { value, choices }])
    }),
  )
}

function operandsIn(help) {
  const operands =
    /^Usage:.*/
      .exec(help)![0]
      .replace("[options]", "")
      .match(/[<[].*?[>\]]/g) ?? []
  return {
    least: operands.filter((operand) => operand.startsWith("<")).length,
    most: operands.some((operand) => operand.includes("...")) ? Infinity : operands.length,
  }
}

function assertStillParses(now, then, name) {
  // An unknown command prints the help of `lcd` itself.
  assert.ok(now.startsWith(`Usage: ${name}`), `${name} is gone`)
  const [operands, earlier] = [now, then].map(operandsIn)
  assert.ok(operands.least <= earlier.least && operands.most >= earlier.most, `${name} takes other operands`)
  const flags = flagsIn(now)
  assert.ok(flags.has("--help"), `no flags were found in:\n${now}`)
  for (const [flag, { value, choices }] of flagsIn(then)) {
    const today = flags.get(flag)
    assert.ok(today, `${name} ${flag} is gone`)
    const isLoosened = value === "required" && today.value === "optional"
    if (!isLoosened) assert.equal(today.value, value, `the value of ${name} ${flag}`)
    const lost = choices?.filter((choice) => today.choices && !today.choices.includes(choice)) ?? []
    assert.deepEqual(lost, [], `choices that ${name} ${flag} has lost`)
  }
}

for (const release of RELEASES) {
  describe(`the command of ${release.version}`, release.needed, () => {
    it("has no command, flag or choice that is gone today", slow(), async (t) => {
      const cwd = tempFolder(t)
      const overview = await command(t, release, cwd, "--help")
      const names = [...overview.matchAll(/^ {2}([a-z]+) \[options\]/gm)].map((match) => [match[1]])
      assert.ok(names.length > 15)
      for (const words of [[], ...names]) {
        const [now, then] = await Promise.all(
          [TODAY, release].map((tree) => command(t, tree, cwd, ...words, "--help")),
        )
        assertStillParses(now, then, ["lcd", ...words].join(" "))
      }
    })

    for (const { host, firmware, name } of bothWays(release)) {
      it(`drives \`lcd sim\`: ${name}`, async (t) => {
        const cwd = tempFolder(t)
        writeFileSync(join(cwd, "devicescript.json"), JSON.stringify(WIRED))
        const sim = startCommand(t, firmware, cwd, ["sim", "--json"])
        const address = /tcp:\/\/127\.0\.0\.1:\d+(?=\s)/
        await eventually(() => assert.match(sim.output.stderr, address))
        const lcd = (...args) => command(t, host, cwd, ...args, "--port", address.exec(sim.output.stderr)![0])

        await lcd("show", "Hello Ж", "world")
        await lcd("backlight", "40%")
        await lcd("save")
        await lcd("show", "not saved")
        await lcd("release")
        assertKept(
          JSON.parse(await lcd("read", "--json")),
          { text: ["Hello Ж", "world"].map((row) => row.padEnd(24)), standalone: true },
          "read",
        )
        await lcd("show", "left", "over")
        await lcd("show", "--row", "1", "--align", "right", "right")

        sim.child.kill("SIGINT")
        const { status, stdout, stderr } = await sim.ended
        assert.equal(status, 0, stderr)
        const state = JSON.parse(stdout)
        assert.deepEqual(textOf(state), ["left", "right".padStart(24)])
        near(state.backlight, 0.4)
      })
    }
  })
}
