import { closeSync, openSync, writeFileSync, writeSync } from "node:fs"
import { type Config, loadConfig } from "../../host/config/index.js"
import { Connection } from "../../host/link/connection.js"
import { writing } from "../../tools/files.js"
import { keepLogFlowing } from "../../tools/program/log-flow.js"
import { ProgramLog } from "../../tools/program/log.js"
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
  private showsLog = false
  private stopLog: (() => void) | undefined
  private readonly log = new ProgramLog((line) => void (this.showsLog && this.note(line)))

  private constructor(
    readonly board: SimulatedBoard,
    private readonly flags: SimulationFlags,
  ) {
    board.onLog = this.log.read
  }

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

  /** From now on the program's console and exceptions go to standard error. An emulated Pico must be asked for them. */
  async showLog(mustAsk: boolean): Promise<void> {
    this.showsLog = true
    if (mustAsk) this.stopLog = keepLogFlowing(await Connection.open(this.board.shared()))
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
    const { crash } = this.log
    // Where the log is shown, the whole exception is there already.
    const cause = crash.length === 0 ? board.log.slice(-12) : this.showsLog ? crash.slice(0, 1) : crash
    if (board.panics.length > 0) console.error(`The program panicked:\n${cause.join("\n")}`)
    if (state.violations.length + board.panics.length > 0) process.exitCode = 1
  }

  stop(): void {
    this.endLive()
    this.stopLog?.()
    this.recorder?.finish(this.board.nowNs)
    if (this.vcdFile !== undefined) closeSync(this.vcdFile)
  }

  /** A line on standard error. On a terminal the picture moves down to make room for it. */
  note(line: string): void {
    if (process.stderr.isTTY && process.stdout.isTTY) {
      process.stdout.write(this.erasing())
      this.drawn = ""
    }
    console.error(line)
  }

  private erasing(): string {
    return this.drawn && process.stdout.isTTY ? `\x1b[${this.drawn.split("\n").length - 1}F\x1b[J` : ""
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
    process.stdout.write(this.erasing() + view)
    this.drawn = view
  }
}
