import assert from "node:assert/strict"
import { spawnSync } from "node:child_process"
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { describe, it } from "node:test"
import * as library from "nibble-lcd"
import * as sim from "nibble-lcd/sim"
import { tempFolder } from "../support/command.js"
import { RELEASES, ROOT } from "../support/released.js"
import { command, dotsOf, manualBlocks, textOf, TODAY } from "./support.js"
import { slow } from "../support/slow.js"

const isFirmware = (source) => source.includes('"nibble-lcd/firmware"')

/** Types too, which leave no trace in the JavaScript. */
const exportedNames = (declarations) =>
  [...declarations.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap((list) =>
    list[1].match(/\w+(?=\s*(?:,|$))/g),
  )

/** The methods and fields that a class declares for its users. */
const publicMembers = (declarations, name) =>
  [
    ...new RegExp(`^export declare class ${name}\\b[^]*?^\\}$`, "m")
      .exec(declarations)![0]
      .replace(/EventEmitter<[^]*?^\}>/m, "")
      .replace(/\/\*\* @internal.*\n.*/g, "")
      .matchAll(/^ {4}(?:readonly |get )?(\w+)[(<:]/gm),
  ].map((member) => member[1])

for (const release of RELEASES) {
  describe(`programs written for ${release.version}`, release.needed, () => {
    const released = (file) => readFileSync(release.path(file), "utf8")

    it("find every export", async () => {
      for (const [now, then] of [
        [library, await release.library()],
        [sim, await release.sim()],
      ]) {
        const lost = Object.keys(then).filter((name) => typeof now[name] !== typeof then[name])
        assert.deepEqual(lost, [])
      }
    })

    it("find every method and field of a display and of a simulated board", async (t) => {
      const board = new sim.SimulatedBoard({ config: library.resolveConfig({ module: "24x2" }) })
      const lcd = await library.connect({ port: board })
      t.after(() => lcd.close())
      for (const [object, file, name] of [
        [lcd, "host/display/display", "Display"],
        [board, "sim/board", "SimulatedBoard"],
      ]) {
        const members = publicMembers(released(`dist/${file}.d.ts`), name)
        assert.ok(members.length > 15, `${members}`)
        assert.deepEqual(
          members.filter((member) => !(member in object)),
          [],
        )
      }
    })

    it("type-check on the host, and those of the manual with a simulated board run", (t) => {
      const cwd = tempFolder(t)
      mkdirSync(join(cwd, "node_modules"))
      symlinkSync(ROOT, join(cwd, "node_modules/nibble-lcd"))
      const node = (...args) => {
        const env = { ...process.env, NODE_TEST_CONTEXT: undefined }
        const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, env, encoding: "utf8" })
        assert.equal(status, 0, stdout + stderr)
      }
      const importAll = (file, entry) => {
        const names = exportedNames(released(file))
        assert.ok(names.length > 15, `${names}`)
        return `import type { ${names.join(", ")} } from "${entry}"`
      }
      const manual = manualBlocks(release, "ts").filter((source) => !isFirmware(source))
      const sources = [
        ...manual,
        readFileSync(new URL("host-program.ts", import.meta.url), "utf8"),
        importAll("dist/host/index.d.ts", "nibble-lcd"),
        importAll("dist/sim/index.d.ts", "nibble-lcd/sim"),
      ]
      sources.forEach((source, index) => writeFileSync(join(cwd, `${index}.mts`), source))
      node(
        join(ROOT, "node_modules/typescript/bin/tsc"),
        ...["--strict", "--module", "nodenext", "--target", "es2022", "--skipLibCheck"],
        ...["--typeRoots", join(ROOT, "node_modules/@types"), "--types", "node"],
        ...sources.map((_, index) => `${index}.mts`),
      )
      const simulated = manual.filter((source) => source.includes("nibble-lcd/sim"))
      assert.ok(simulated.length > 0)
      for (const source of simulated) node(`${manual.indexOf(source)}.mjs`)
    })

    it("compile with today's driver: the manual's and the examples", slow(), async (t) => {
      const cwd = tempFolder(t)
      const examples = readdirSync(release.path("docs/examples")).map((name) =>
        released(`docs/examples/${name}`),
      )
      const sources = [...examples, ...manualBlocks(release, "ts")].filter(isFirmware)
      assert.ok(sources.length > 2)
      for (const source of sources) {
        writeFileSync(join(cwd, "program.ts"), source)
        // Too short to reach a sensor or a PWM pin, which the VM lacks.
        await command(t, TODAY, cwd, "sim", "--program", "program.ts", "--after", "1ms")
      }
    })

    it("run on the board: the clock shows what it did", slow(), async (t) => {
      const args = [
        "sim",
        "--program",
        release.path("docs/examples/clock.ts"),
        "--after",
        "65600ms",
        "--json",
      ]
      const now = JSON.parse(await command(t, TODAY, tempFolder(t), ...args))
      const then = JSON.parse(await command(t, release, tempFolder(t), ...args))
      assert.match(textOf(now)[1], /▯.* 05$/)
      assert.deepEqual(dotsOf(now), dotsOf(then))
    })
  })
}
