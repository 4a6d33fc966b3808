import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { describe, it } from "node:test"
import { userProgram } from "../src/tools/image/program.js"
import { resolveConfig } from "../src/host/index.js"
import { packageRoot } from "../src/host/package.js"
import { Op } from "../src/shared/protocol.js"
import { LCD } from "./support/command.js"
import { blocks, project } from "./support/manual.js"
import { needs } from "./support/programs.js"
import { glass, makeBoard } from "./support/rig.js"
import { slow } from "./support/slow.js"

// `sh` blocks are run, `ts` blocks compiled and `json` blocks checked. `console` is for what needs hardware.

const names = ["README.md", ...readdirSync(join(packageRoot, "docs")).map((name) => `docs/${name}`)]
const pages = new Map(
  names
    .filter((name) => name.endsWith(".md"))
    .map((name) => [name, readFileSync(join(packageRoot, name), "utf8")]),
)

describe("the manual", () => {
  for (const [name, text] of pages) {
    // The recipes need a display, and have their own tests.
    if (blocks(text, "sh").length > 0 && name !== "docs/recipes.md") {
      it(`${name}: its commands run`, name === "README.md" ? needs("bash") : slow(needs("bash")), (t) => {
        const { run } = project(t)
        for (const script of blocks(text, "sh")) run("bash", "-eo", "pipefail", "-c", script)
      })
    }
  }

  const everyBlock = (language: string) => [...pages.values()].flatMap((text) => blocks(text, language))
  const isFirmware = (source: string) => source.includes('"nibble-lcd/firmware"')

  it("has host programs that compile, and those with a simulated board run", slow(), (t) => {
    const { cwd, run } = project(t)
    const sources = everyBlock("ts").filter((source) => !isFirmware(source))
    sources.forEach((source, index) => writeFileSync(join(cwd, `${index}.mts`), source))
    const types = [
      "--typeRoots",
      join(packageRoot, "node_modules/@types"),
      "--types",
      "node",
      "--skipLibCheck",
    ]
    const flags = ["--strict", "--module", "nodenext", "--target", "es2022", ...types]
    const files = sources.map((_, index) => `${index}.mts`)
    run(process.execPath, join(packageRoot, "node_modules/typescript/bin/tsc"), ...flags, ...files)
    sources.forEach(
      (source, index) => source.includes("nibble-lcd/sim") && run(process.execPath, `${index}.mjs`),
    )
  })

  it("has firmware programs that compile", () => {
    const sources = everyBlock("ts").filter(isFirmware)
    assert.ok(sources.length > 0)
    for (const source of sources) assert.ok(userProgram(source, "board").length > 0)
  })

  it("has valid JSON, and configurations that are accepted", () => {
    const configs = everyBlock("json")
      .map((text) => JSON.parse(text))
      .filter((json) => json.module && !json.id)
    assert.ok(configs.length > 0)
    for (const json of configs) resolveConfig(json)
  })

  it("has links that lead somewhere", () => {
    const anchorOf = (heading: string) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-")
    for (const [name, text] of pages) {
      for (const [link, file, anchor] of text.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
        const target = file ? join(dirname(name), file) : name
        assert.ok(existsSync(join(packageRoot, target)), `${name}: ${link}`)
        const anchors = [...(pages.get(target) ?? "").matchAll(/^#+ (.*)/gm)].map((heading) =>
          anchorOf(heading[1]),
        )
        assert.ok(!anchor || anchors.includes(anchor), `${name}: ${link}`)
      }
    }
  })

  it("names every command and flag", slow(), () => {
    const help = (...args: string[]) =>
      execFileSync(process.execPath, [LCD, ...args, "--help"], { encoding: "utf8" })
    const manual = [...pages.values()].join("\n")
    const commands = [...help().matchAll(/^ {2}([a-z]+) \[options\]/gm)].map((match) => match[1])
    assert.ok(commands.length > 15)
    const missing = commands.flatMap((command) => [
      ...(pages.get("docs/command.md")!.includes(`lcd ${command}`) ? [] : [command]),
      ...(help(command).match(/--[a-z][a-z0-9-]+/g) ?? []).filter((flag) => !manual.includes(flag)),
    ])
    assert.deepEqual(missing, [])
  })

  it("describes each operation of the protocol, and its example bytes put text on the glass", async () => {
    const page = pages.get("docs/protocol.md")!
    for (const [code, name] of Object.entries(Op).filter(([code]) => Number(code))) {
      assert.ok(page.includes(`| ${code} | ${name} |`), `${name}`)
    }
    const board = await makeBoard({ id: "0123456789abcdef" })
    await board.run(1500)
    const port = await board.open({ data: () => {}, lost: () => {} })
    for (const line of blocks(page, "hex")[0].trim().split("\n")) {
      port.write(Buffer.from(line.replace(/#.*|\s/g, ""), "hex"))
      await board.run(50)
    }
    assert.deepEqual(glass(board), ["Hibble-lcd", "24x2 ready"])
  })
})
