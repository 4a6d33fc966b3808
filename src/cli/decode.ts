import { createReadStream, statSync } from "node:fs"
import { pipeline } from "node:stream/promises"
import { Option, type Command } from "commander"
import type { Config } from "../host/config/index.js"
import { LcdError, refuse } from "../host/errors.js"
import { cannotRead } from "../tools/files.js"
import type { RomName } from "../shared/roms/index.js"
import type { TIMINGS } from "../sim/model/timings.js"
import { checkCaptureSize } from "../sim/vcd/limits.js"
import type { StartChoice } from "../sim/vcd/index.js"

interface DecodeFlags {
  size?: string
  module?: string
  config?: string
  rom?: RomName
  map?: string
  start: StartChoice
  timing: keyof typeof TIMINGS
  sampleRate?: string
  json?: boolean
}

const STARTS: StartChoice[] = ["auto", "power-on", "running", "8-bit", "4-bit", "4-bit-mid-byte"]

export function addDecode(program: Command): void {
  program
    .command("decode")
    .description("run a capture of the pins through the model; exits 1 if it breaks a timing rule")
    .argument("<file>", "a VCD file, or - for standard input")
    .addOption(new Option("--size <size>", "the display's size, such as 24x2").conflicts("module"))
    .option("--module <name>", "the name on the module's label, in place of the size")
    .option("--config <file>", "take size and ROM from this file (default without a size: devicescript.json)")
    .addOption(
      new Option("--rom <name>", "the character ROM").choices(["A00", "A02", "0B", "cyrillic", "ascii"]),
    )
    .option("--map <pairs>", "signals with other names, such as rs=D0,e=D1,data=port[7:4]", joinPairs)
    .addOption(new Option("--start <state>", "the controller at time 0").choices(STARTS).default("auto"))
    .addOption(
      new Option("--timing <figures>", "what to judge by")
        .choices(["newhaven", "slowest", "slow"])
        .default("newhaven"),
    )
    .option("--sample-rate <rate>", "the analyser's rate, such as 24MHz, if the file does not state it")
    .option("--json", "print the instructions and the final state as JSON")
    .addHelpText("after", "\nExample:\n  lcd decode capture.vcd --size 16x2 --map rs=D0,e=D1")
    .action(decode)
}

function joinPairs(pairs: string, earlier: string | undefined): string {
  return `${earlier ?? ""},${pairs}`
}

async function decode(file: string, flags: DecodeFlags): Promise<void> {
  const vcd = await import("../sim/vcd/index.js")
  const { TIMINGS } = await import("../sim/model/timings.js")
  const { module, rom } = await displayOf(flags)
  const sampleRateHz = flags.sampleRate === undefined ? undefined : vcd.parseRate(flags.sampleRate)
  if (flags.sampleRate !== undefined && sampleRateHz === undefined) {
    refuse(`--sample-rate: "${flags.sampleRate}" is not a rate such as 500kHz or 24MHz.`)
  }

  const colour = process.stdout.isTTY && process.stdout.hasColors()
  const report = flags.json ? vcd.jsonReport() : vcd.textReport({ rom: flags.rom ?? rom, colour })
  let text = ""
  const decoder = new vcd.CaptureDecoder({
    ...module,
    source: file === "-" ? "standard input" : file,
    map: vcd.parseSignalMap(flags.map ?? ""),
    start: flags.start,
    timing: TIMINGS[flags.timing],
    sampleRateHz,
    onOperation: (operation) => (text += report.operation(operation)),
    onViolation: (violation) => {
      text += report.violation(violation)
      process.exitCode = 1
    },
  })

  // A chunk is read only when the last one's text is out, so a slow reader costs no memory.
  async function* pieces(): AsyncGenerator<string> {
    for await (const chunk of chunksOf(file)) {
      decoder.write(chunk)
      yield text
      text = ""
    }
    const capture = decoder.end()
    yield text + report.ending(capture, decoder.hints())
  }
  await print(pieces())
}

async function displayOf({ size, module, config }: DecodeFlags): Promise<Pick<Config, "module" | "rom">> {
  const { findModule, loadConfig } = await import("../host/config/index.js")
  const name = size ?? module
  // Someone else's capture has nothing to do with a devicescript.json that happens to lie here.
  if (name === undefined || config !== undefined) return loadConfig({ config, module: name })
  return { module: findModule(name, size === undefined ? "--module" : "--size"), rom: "A00" }
}

async function* chunksOf(file: string): AsyncGenerator<Buffer> {
  try {
    if (file !== "-") checkCaptureSize(statSync(file).size, file)
    yield* file === "-" ? process.stdin : createReadStream(file)
  } catch (cause) {
    if (cause instanceof LcdError) throw cause
    throw cannotRead(file, cause)
  }
}

async function print(pieces: AsyncIterable<string>): Promise<void> {
  try {
    await pipeline(pieces, process.stdout, { end: false })
  } catch (error) {
    // As after `| head`: the reader has seen enough.
    if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error
  }
}
