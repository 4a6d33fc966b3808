import { setTimeout } from "node:timers/promises"
import type { Display } from "../../host/display/display.js"
import type { TextResult } from "../../host/display/picture.js"
import { LcdError, refuse } from "../../host/errors.js"
import type { DisplayFlags } from "./options.js"
import type { Simulation } from "./simulation.js"

type SimulationOnly = Omit<DisplayFlags, "port">

const BUSY_WAIT_MS = 3000
const SIMULATION_ONLY = ["dots", "vcd", "svg", "after", "pinWriteUs"] as const

export interface UseOptions {
  /** The command prints its own result, and has its own meaning for --json. */
  ownOutput?: boolean
  /** The command runs until it is stopped, so a simulated board keeps real time and is drawn as it changes. */
  live?: boolean
}

/** Runs `action` on the display that the flags name, and closes it. */
export async function useDisplay(
  flags: DisplayFlags,
  action: (display: Display, simulation?: Simulation) => Promise<TextResult | void>,
  options: UseOptions = {},
): Promise<void> {
  const { connect } = await import("../../host/display/connect.js")
  const run = async (display: Display, simulation?: Simulation): Promise<void> => {
    try {
      const result = await action(display, simulation)
      if (result) warnOf(result, display)
    } finally {
      await display.close()
    }
  }
  if (!flags.sim) {
    refuseWithoutSim(flags, options.ownOutput ? [] : ["json"])
    const wanted = await namedModule(flags)
    const display = await whenFree(() => connect({ port: flags.port, id: flags.id })).catch(suggestSim)
    if (wanted && wanted !== display.info.module) {
      warn(`The board's firmware is for ${display.info.module}, not ${wanted}. \`lcd flash\` changes that.`)
    }
    return run(display)
  }

  if (flags.port !== undefined && flags.port !== process.env.NIBBLE_LCD_PORT) {
    refuse("--sim and --port name two displays. Give one of them.")
  }
  const { Simulation } = await import("./simulation.js")
  const simulation = await Simulation.start(flags)
  try {
    const display = await connect({ port: simulation.board })
    if (options.live) simulation.goLive()
    await run(display, simulation)
    simulation.endLive()
    // Long enough for the backlight to follow.
    await simulation.board.run(flags.after ?? 50)
    simulation.report(!options.ownOutput)
  } finally {
    simulation.stop()
  }
}

function suggestSim(error: unknown): never {
  if (error instanceof LcdError)
    error.message = error.message.replace("Plug one in.", "Plug one in, or try --sim.")
  throw error
}

/** A program that does not share, such as an older `lcd` from a timer, may hold the port for only a moment. */
async function whenFree(open: () => Promise<Display>): Promise<Display> {
  for (const deadlineMs = performance.now() + BUSY_WAIT_MS; ; await setTimeout(50)) {
    try {
      return await open()
    } catch (error) {
      if (!(error instanceof LcdError && error.code === "port-busy") || performance.now() > deadlineMs)
        throw error
    }
  }
}

export function warn(message: string): void {
  console.error(`warning: ${message}`)
}

export function warnOf(
  { approximated, cut }: TextResult,
  { columns, rows }: { columns: number; rows: number },
): void {
  if (cut) warn(`The text does not fit ${columns}x${rows}, and was cut.`)
  if (approximated.length === 0) return
  const visible = (text: string): string => JSON.stringify(text)
  const list = approximated.map(({ character, shownAs }) => `${visible(character)} as ${visible(shownAs)}`)
  warn(`Shown approximately: ${list.join(", ")}.`)
}

/** `others` are the flags that, for this command, also mean something only in a simulation. */
export function refuseWithoutSim(flags: SimulationOnly, others: (keyof SimulationOnly)[]): void {
  const name = [...others, ...SIMULATION_ONLY].find((name) => flags[name] !== undefined)
  if (!name) return
  refuse(`--${name.replace(/[A-Z]/g, "-$&").toLowerCase()} needs --sim.`)
}

/** An attached board describes itself, so a configuration is read only when one is named. */
async function namedModule({ config, module }: DisplayFlags): Promise<string | undefined> {
  if (config === undefined && module === undefined) return undefined
  const { loadConfig } = await import("../../host/config/index.js")
  return loadConfig({ config, module }).module.name
}
