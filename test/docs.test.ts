import assert from "node:assert/strict"
import { execFileSync, spawnSync } from "node:child_process"
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs"
import { delimiter, dirname, join } from "node:path"
import { describe, it } from "node:test"
import { userProgram } from "../src/tools/image/program.js"
import { resolveConfig } from "../src/host/index.js"
import { packageRoot } from "../src/host/package.js"
import { Op } from "../src/shared/protocol.js"
import { LCD, tempFolder } from "./support/command.js"
import { needs } from "./support/programs.js"
import { glass, makeBoard } from "./support/rig.js"

// `sh` blocks are run, `ts` blocks compiled and `json` blocks checked. `console` is for what needs hardware.

const names = ["README.md", ...readdirSync(join(packageRoot, "docs")).map((name) => `docs/${name}`)]
const pages = new Map(
  names
    .filter((name) => name.endsWith(".md"))
    .map((name) => [name, readFileSync(join(packageRoot, name), "utf8")]),
)

const blocks = (text: string, language: string) =>
  [...text.matchAll(/^```(\w*)\n([^]*?)^```$/gm)]
    .filter((block) => block[1] === language)
    .map((block) => block[2])

/** An empty project with the package installed, and `lcd` on the PATH. */
function project(t) {
  const cwd = tempFolder(t)
  const bin = join(cwd, "node_modules/.bin")
  mkdirSync(bin, { recursive: true })
  symlinkSync(packageRoot, join(cwd, "node_modules/nibble-lcd"))
  writeFileSync(join(bin, "lcd"), `#!/bin/sh\nexec "${process.execPath}" "${LCD}" "$@"\n`, { mode: 0o755 })
  const env = { ...process.env, NODE_TEST_CONTEXT: undefined, PATH: bin + delimiter + process.env.PATH }
  const run = (program: string, ...args: string[]) => {
    const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, input: "", encoding: "utf8" })
    assert.equal(status, 0, `${args.at(-1)}\n${stdout}${stderr}`)
  }
  return { cwd, run }
}

describe("the manual", () => {
  for (const [name, text] of pages) {
    if (blocks(text, "sh").length > 0) {
      it(`${name}: its commands run`, needs("bash"), (t) => {
        const { run } = project(t)
        for (const script of blocks(text, "sh")) run("bash", "-eo", "pipefail", "-c", script)
      })
    }
  }

  const everyBlock = (language: string) => [...pages.values()].flatMap((text) => blocks(text, language))
  const isFirmware = (source: string) => source.includes('"nibble-lcd/firmware"')

  it("has host programs that compile, and those with a simulated board run", (t) => {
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

  it("names every command and flag", () => {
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
