import type { Config } from "../../host/config/index.js"
import { iconNames, ROM_NAMES } from "../../host/text/index.js"
import { MAIN_FILE, toolchain } from "../image/compiler.js"
import { optionsSource, preludeSource, type Target } from "../image/options-source.js"
import { SHAPES_FILE, shapesSource } from "../image/shapes-source.js"
import type { Project } from "./project.js"
import { sensorsOf, type Uses, usesOf } from "./uses.js"

const NETWORK_PACKAGES = ["@devicescript/net", "@devicescript/cloud", "@devicescript/ros"]

/** All that is compiled with a user's files, by the compiler's names for them. */
export function programSources(project: Project, config: Config, target: Target): Record<string, string> {
  const uses = usesOf(project)
  const imports = [
    ...(target === "vm" ? ["./stand-ins.js"] : []),
    `../${project[0].name.replace(/\.tsx?$/, "")}`,
  ]
  return {
    [MAIN_FILE]: imports.map((path) => `import ${JSON.stringify(path)}\n`).join(""),
    "node_modules/nibble-lcd/firmware.ts": 'export * from "../../src/firmware/index.js"\n',
    "src/firmware/program/build.ts": 'export * from "../../build.js"\n',
    "src/build.ts": buildSource(uses, config, target),
    [SHAPES_FILE]: programShapesSource(uses, config),
    ...(target === "vm" && { "src/stand-ins.ts": standInsSource(uses) }),
    ...Object.fromEntries(project.map(({ name, text }) => [name, text])),
  }
}

/** In place of firmware/program/build.ts. */
function buildSource(
  { names, strings, destructured, needsConfig }: Uses,
  config: Config,
  target: Target,
): string {
  const head = `import type { Wiring } from "./firmware/program/wiring.js"
export const TAKES_PINS: boolean = ${names.has("pins") || strings.has("pins")}
export function keepMethods(lcd: any): void {
  ${[...destructured].map((name) => `lcd.${name}`).join("\n")}
}
`
  if (!needsConfig) {
    return `${head}export function configuredWiring(): Wiring {
  throw new Error("For the pins of devicescript.json, call startLcd by name, with its options written in the call.")
}`
  }
  const usesNetwork = NETWORK_PACKAGES.some((name) => strings.has(name)) || names.has("Wifi")
  return `${head}${preludeSource(config, target, "program", usesNetwork)}
export function configuredWiring(): Wiring {
  return {
    module: ${JSON.stringify(config.module.name)},
    board: ${JSON.stringify(config.board.id)},
    ${optionsSource(config, target, "program")}
  }
}`
}

function programShapesSource({ names, strings, needsConfig }: Uses, config: Config): string {
  const named = names.has("rom") ? ROM_NAMES.find((name) => strings.has(name)) : undefined
  return shapesSource({
    strings,
    rom: named ?? (needsConfig ? config.rom : "A00"),
    icons: names.has("icon") ? iconNames.filter((name) => strings.has(name)) : [],
    hasBars: names.has("bar"),
  })
}

/** Gives the VM the named pins that the program mentions, and has its sensors' drivers use the simulated I²C bus. */
function standInsSource(uses: Uses): string {
  const tools = toolchain()
  const { boards, archs } = tools.resolveBuildConfig()
  const pins = Object.entries(boards)
    .filter(([id]) => uses.strings.has(`@dsboard/${id}`))
    .flatMap(([, board]) => tools.pinsInfo(archs[board.archId], board).infos)
    .filter(({ silkLabel }) => uses.names.has(silkLabel) || uses.strings.has(silkLabel))
    .map(({ commonLabel, gpio }) => `namePin(${JSON.stringify(commonLabel)}, ${gpio})`)
  return [
    'import { completePins, namePin, passForHardware } from "./firmware/stand-in-board.js"',
    uses.names.has("setMode") || uses.names.has("pinMode") ? "completePins()" : "",
    ...pins,
    sensorsOf(uses).length > 0 ? "passForHardware()" : "",
  ].join("\n")
}
