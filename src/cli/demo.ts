import type { Command } from "commander"
import type { Display } from "../host/display/display.js"
import { sleep, systemClock } from "../host/link/clock.js"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"

/** A screen, and how long it stays. A `step` of a moving picture is left out of a log. */
type Frame = { rows: string[]; ms: number; step?: boolean } & Parameters<Display["show"]>[1]

export function addDemo(program: Command): void {
  const command = program
    .command("demo")
    .description("show a few seconds of text, widgets and letters that the ROM lacks")
    .addHelpText("after", "\nExample:\n  lcd demo --sim --module 20x4")
  withDisplayOptions(command).action(demo)
}

function demo(flags: DisplayFlags): Promise<void> {
  // In a file or a pipe nobody watches a simulation, so it need not keep real time.
  const live = Boolean(process.stdout.isTTY) && !flags.json
  return useDisplay(
    flags,
    async (display, simulation) => {
      for (const { rows, ms, step, ...options } of await frames(display)) {
        await display.show(rows, options)
        if (!flags.json && !step) simulation?.draw()
        await sleep(simulation?.board.clock ?? systemClock, ms)
      }
    },
    { live },
  )
}

async function frames({ columns, rows }: Display): Promise<Frame[]> {
  const { bar, bigDigits, icon, sparkline } = await import("../host/text/index.js")
  const copying = Array.from({ length: 19 }, (_, index): Frame => {
    const lines = [`Copying ${Math.round(index / 0.18)}%`, bar(index / 18, columns)]
    return { rows: lines.slice(-rows), ms: 90, step: index !== 6 && index !== 18 }
  })
  const waves = Array.from({ length: 12 }, (_, shift): Frame => {
    const values = Array.from({ length: columns }, (_, x) => Math.sin((x + shift) / 2))
    return { rows: ["Load", sparkline(values)].slice(-rows), ms: 120, step: shift > 0 }
  })
  const title = `${icon("note")} A title that is too long for its row scrolls by itself`
  const clock: Frame[] = ["12:29", "12:30"].map((time) => ({
    rows: bigDigits(time),
    ms: 800,
    step: time !== "12:30",
    align: "center",
  }))
  return [
    { rows: ["Hello", "from the host"], ms: 1200, align: "center" },
    ...copying,
    ...waves,
    ...(rows > 1 && columns >= 13 ? clock : []),
    { rows: [title, `${icon("play")} 1:07`], ms: 2500, overflow: "scroll", stepMs: 150 },
    { rows: ["Привет, мир", "コンニチハ"], ms: 1500, align: "center" },
    { rows: [`Łódź 21°C ${sparkline([1, 4, 8, 4, 1])}`, `${icon("heart")} Grüße, 5 €`], ms: 0 },
  ]
}
