import { existsSync } from "node:fs"
import { resolve } from "node:path"
import { type Command, InvalidArgumentError, Option } from "commander"
import type { Config } from "../host/config/index.js"
import { LcdError, refuse } from "../host/errors.js"
import { readNumber } from "../host/text/numbers.js"
import type { BoardOptions, SimulatedBoard } from "../sim/board.js"
import type { Served } from "../sim/serve.js"
import { type SimulationFlags, withConfigOptions, withSimulationOptions } from "./common/options.js"
import { warnOfScreens } from "./common/screens.js"
import { stopRequested } from "./common/signals.js"
import type { SimulatedProgram } from "./common/simulated-program.js"
import type { Simulation } from "./common/simulation.js"
import { parseDuration, parseTcpPort } from "./common/values.js"

interface SimFlags extends SimulationFlags {
  listen: number
  pty?: string
  web?: number
  program?: string
  watch?: boolean
  /** In °C. */
  sensor?: number | "none"
  runtime?: string
  bootRom?: string
  after?: number
}

const ROOM = { celsius: 21.5, humidity: 45 }

export function addSim(program: Command): void {
  const command = program
    .command("sim")
    .description("keep a simulated board running, on a port that --port accepts")
    .option("--listen <port>", "the TCP port on 127.0.0.1; 0 takes any free one", parseTcpPort, 0)
    .option("--pty <path>", "also serve a pseudo-terminal under this name; needs socat")
    .addOption(
      new Option("--web [port]", "also serve a live picture to a browser; without a port, on any free one")
        .preset("0")
        .argParser(parseTcpPort),
    )
    .option("--program <file>", "run your own DeviceScript program in place of the stock firmware")
    .addOption(
      new Option("--watch", "build and run the program again when a file is saved").conflicts("after"),
    )
    .option(
      "--sensor <celsius>",
      `what the program's SHT30, SHTC3 or AHT20 reads, or "none" (default: ${ROOM.celsius}; with --runtime, none)`,
      parseSensor,
    )
    .addOption(
      new Option("--runtime <file>", "emulate a Pico with this runtime UF2, in place of the VM").conflicts(
        "pinWriteUs",
      ),
    )
    .option("--boot-rom <file>", "the RP2040 boot ROM that --runtime needs")
    .addOption(
      new Option("--after <time>", "serve nothing: run this long from power-on, print the result and end")
        .argParser(parseDuration)
        .conflicts(["listen", "pty", "web"]),
    )
    .addHelpText("after", "\nExample:\n  lcd sim --program src/main.ts --watch --web")
  withSimulationOptions(withConfigOptions(command), "print what the controller holds at the end").action(
    simulate,
  )
}

function parseSensor(text: string): number | "none" {
  if (text === "none") return text
  const celsius = readNumber(text)
  if (celsius >= -40 && celsius <= 125) return celsius
  throw new InvalidArgumentError('Give a temperature from -40 to 125, or "none".')
}

async function simulate(flags: SimFlags): Promise<void> {
  if ((flags.runtime === undefined) !== (flags.bootRom === undefined))
    refuse("An emulated Pico needs both --runtime and --boot-rom.")
  for (const name of ["watch", "sensor"] as const)
    if (flags[name] !== undefined && flags.program === undefined) refuse(`--${name} needs --program.`)
  if (flags.after !== undefined) {
    const { simulation } = await start(flags)
    try {
      await simulation.board.run(flags.after)
      return simulation.report(true)
    } finally {
      simulation.stop()
    }
  }

  const { boardIdAt, reserveTcp } = await import("../sim/serve.js")
  const tcp = await reserveTcp(flags.listen)
  const servers: Served[] = [tcp]
  let running: Simulation | undefined
  try {
    const place = flags.listen === 0 && flags.pty !== undefined ? resolve(flags.pty) : tcp.address
    const { simulation, program } = await start(flags, boardIdAt(place))
    running = simulation
    const stopped = stopRequested()
    tcp.plugIn(simulation.board)
    await serve(simulation.board, flags, servers)
    simulation.goLive()
    if (flags.watch) {
      const { onEachSave } = await import("./common/watch.js")
      await onEachSave(
        { ...flags, program: flags.program! },
        (project, config) => program!.replace(simulation, project, config),
        (line) => simulation.note(line),
        stopped,
      )
    } else await stopped
    simulation.report(true)
  } finally {
    for (const server of servers) await server.close()
    running?.stop()
  }
}

async function start(
  flags: SimFlags,
  id?: string,
): Promise<{ simulation: Simulation; program?: SimulatedProgram }> {
  const { Simulation } = await import("./common/simulation.js")
  let program: SimulatedProgram | undefined
  const simulation = await Simulation.start(flags, async (config) => {
    if (flags.program !== undefined) program = await loadProgram(flags.program, config, flags)
    if (program?.needsConfig !== false) await warnOfScreens(config)
    return { id, ...(await boardOptions(config, flags, program?.bytecode)) }
  })
  program?.attachSensors(simulation)
  if (program) await simulation.showLog(flags.runtime !== undefined)
  return { simulation, program }
}

async function serve(board: SimulatedBoard, flags: SimFlags, servers: Served[]): Promise<void> {
  const { servePty } = await import("../sim/serve.js")
  if (flags.pty !== undefined) servers.push(await servePty(board, flags.pty))
  const hints = servers.map(({ address }) => `lcd show --port ${address} Hello`)
  if (flags.web !== undefined) {
    const { serveWeb } = await import("../sim/web/server.js")
    const web = await serveWeb(board, flags.web)
    servers.push(web)
    hints.push(`Watch it at ${web.address}`)
  }
  // With --json, standard output is the JSON alone.
  const say = flags.json ? console.error : console.log
  say([`A simulated ${board.config.module.name} is running. Ctrl-C stops it.`, ...hints].join("\n  "))
}

async function loadProgram(file: string, config: Config, flags: SimFlags): Promise<SimulatedProgram> {
  const { SimulatedProgram } = await import("./common/simulated-program.js")
  const { oneFileProject, readProject } = await import("../tools/program/project.js")
  const { runtime, sensor = runtime === undefined ? ROOM.celsius : "none" } = flags
  const target = runtime === undefined ? "vm" : "board"
  const climate = sensor === "none" ? undefined : { ...ROOM, celsius: sensor }
  try {
    return new SimulatedProgram(readProject(file), config, target, climate)
  } catch (error) {
    if (!(flags.watch && error instanceof LcdError && existsSync(file))) throw error
    // The watch tells of the mistake, and waits for its correction.
    return new SimulatedProgram(oneFileProject(""), config, target, climate)
  }
}

async function boardOptions(
  config: Config,
  { runtime, bootRom }: SimFlags,
  program: Uint8Array | undefined,
): Promise<BoardOptions> {
  if (runtime === undefined || bootRom === undefined) return { program }
  const { emulatedPico } = await import("../sim/pico/index.js")
  return { machine: await emulatedPico(config, { runtime, bootRom }, { program }) }
}
