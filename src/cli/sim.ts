import { type Command, Option } from "commander"
import type { Config } from "../host/config/index.js"
import { refuse } from "../host/errors.js"
import { readNamedFile } from "../tools/files.js"
import type { BoardOptions, SimulatedBoard } from "../sim/board.js"
import type { Served } from "../sim/serve.js"
import { type SimulationFlags, withConfigOptions, withSimulationOptions } from "./common/options.js"
import { stopRequested } from "./common/signals.js"
import { parseDuration, parseTcpPort } from "./common/values.js"

interface SimFlags extends SimulationFlags {
  listen: number
  pty?: string
  web?: number
  program?: string
  runtime?: string
  bootRom?: string
  after?: number
}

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
  withSimulationOptions(withConfigOptions(command), "print what the controller holds at the end").action(
    simulate,
  )
}

async function simulate(flags: SimFlags): Promise<void> {
  const { Simulation } = await import("./common/simulation.js")
  const simulation = await Simulation.start(flags, (config) => boardOptions(config, flags))
  const servers: Served[] = []
  try {
    if (flags.after !== undefined) await simulation.board.run(flags.after)
    else {
      const stopped = stopRequested()
      await serve(simulation.board, flags, servers)
      simulation.goLive()
      await stopped
    }
    simulation.report(true)
  } finally {
    for (const server of servers) await server.close()
    simulation.stop()
  }
}

async function serve(board: SimulatedBoard, flags: SimFlags, servers: Served[]): Promise<void> {
  const { servePty, serveTcp } = await import("../sim/serve.js")
  servers.push(await serveTcp(board, flags.listen))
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

async function boardOptions(config: Config, { program, runtime, bootRom }: SimFlags): Promise<BoardOptions> {
  if ((runtime === undefined) !== (bootRom === undefined)) {
    refuse("An emulated Pico needs both --runtime and --boot-rom.")
  }
  const { userProgram } = await import("../tools/image/program.js")
  const bytecode =
    program === undefined
      ? undefined
      : userProgram(readNamedFile(program).toString(), runtime ? "board" : "vm")
  if (runtime === undefined || bootRom === undefined) return { program: bytecode }
  const { emulatedPico } = await import("../sim/pico/index.js")
  return { machine: await emulatedPico(config, { runtime, bootRom }, { program: bytecode }) }
}
