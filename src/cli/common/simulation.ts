import { closeSync, openSync, writeFileSync, writeSync } from "node:fs"
import { type Config, loadConfig } from "../../host/config/index.js"
import { writing } from "../../tools/files.js"
import { type BoardOptions, SimulatedBoard } from "../../sim/board.js"
import { VcdRecorder } from "../../sim/vcd/recorder.js"
import { boardSvg } from "../../sim/views/svg.js"
import { terminalView } from "../../sim/views/terminal.js"
import type { SimulationFlags } from "./options.js"

const REDRAW_MS = 100

/** A simulated board for one command, with the pictures and files that its flags ask for. */
export class Simulation {
  private recorder: VcdRecorder | undefined
  private vcdFile: number | undefined
  private redrawing: NodeJS.Timeout | undefined
  private drawn = ""

  private constructor(
    readonly board: SimulatedBoard,
    private readonly flags: SimulationFlags,
  ) {}

  static async start(
    flags: SimulationFlags,
    optionsFor?: (config: Config) => Promise<BoardOptions>,
  ): Promise<Simulation> {
    const config = loadConfig(flags)
    const pinWriteNs = flags.pinWriteUs === undefined ? undefined : flags.pinWriteUs * 1000
    const board = new SimulatedBoard({ config, pinWriteNs, ...(await optionsFor?.(config)) })
    const simulation = new Simulation(board, flags)
    const { vcd } = flags
    if (vcd !== undefined) {
      const file = (simulation.vcdFile = writing(vcd, () => openSync(vcd, "w")))
      simulation.recorder = new VcdRecorder(board.module, (text) => writing(vcd, () => writeSync(file, text)))
    }
    return simulation
  }

  /** Real time from here on. On a terminal the module is redrawn in place. */
  goLive(): void {
    this.board.startRealTime()
    if (process.stdout.isTTY && !this.flags.json) this.redrawing = setInterval(() => this.draw(), REDRAW_MS)
  }

  endLive(): void {
    this.board.stopRealTime()
    clearInterval(this.redrawing)
  }

  /** A broken timing rule or a panic makes the command fail. */
  report(print: boolean): void {
    const { board, flags } = this
    const state = board.module.state()
    const { svg } = flags
    if (svg !== undefined) writing(svg, () => writeFileSync(svg, boardSvg(board, state)))
    if (print && flags.json) console.log(JSON.stringify({ ...state, backlight: board.backlight }))
    else if (print) this.draw()
    for (const { timeNs, detail } of state.violations.slice(0, 5))
      console.error(`At ${timeNs / 1e6} ms: ${detail}.`)
    if (board.panics.length > 0) console.error(`The program panicked:\n${board.log.slice(-12).join("\n")}`)
    if (state.violations.length + board.panics.length > 0) process.exitCode = 1
  }

  stop(): void {
    this.endLive()
    this.recorder?.finish(this.board.nowNs)
    if (this.vcdFile !== undefined) closeSync(this.vcdFile)
  }

  /** On a terminal this overwrites the last picture. Elsewhere it is appended. */
  draw(): void {
    const { board } = this
    const colour = process.stdout.isTTY && process.stdout.hasColors()
    const light = board.config.pins.backlight ? `\nBacklight ${Math.round(board.backlight * 100)}%` : ""
    const options = {
      rom: board.config.rom,
      colour,
      dots: this.flags.dots,
      maxColumns: process.stdout.columns,
    }
    const view = `${terminalView(board.module.state(), options)}${light}\n`
    if (view === this.drawn) return
    const inPlace = this.drawn && process.stdout.isTTY
    const erase = inPlace ? `\x1b[${this.drawn.split("\n").length - 1}F\x1b[J` : ""
    process.stdout.write(erase + view)
    this.drawn = view
  }
}
