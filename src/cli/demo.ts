import type { Command } from "commander"
import type { Display } from "../host/display/display.js"
import { sleep, systemClock } from "../host/link/clock.js"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"

export function addDemo(program: Command): void {
  const command = program
    .command("demo")
    .description("show a few seconds of text, widgets and letters that the ROM lacks")
  withDisplayOptions(command).action((flags: DisplayFlags) =>
    useDisplay(
      flags,
      (display, simulation) =>
        demo(display, async (durationMs) => {
          if (!flags.json) simulation?.draw()
          await sleep(systemClock, durationMs)
        }),
      { live: true },
    ),
  )
}

async function demo(display: Display, linger: (durationMs: number) => Promise<void>): Promise<void> {
  const { bar, bigDigits, icon, sparkline } = await import("../host/text/index.js")
  await display.show(["Hello", "from the host"], { align: "center" })
  await linger(1000)
  for (const percent of [0, 33, 67, 100]) {
    await display.show([`Copying ${percent}%`, bar(percent / 100, display.columns)])
    await linger(300)
  }
  await display.show(bigDigits("12:30"), { align: "center" })
  await linger(1000)
  await display.show([`Łódź 21°C ${sparkline([1, 4, 8, 4, 1])}`, `${icon("heart")} Grüße, 5 €`])
}
