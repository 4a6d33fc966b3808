import { createInterface } from "node:readline"
import type { Command } from "commander"
import type { Config } from "../host/config/index.js"
import type { Display } from "../host/display/display.js"
import type { Finding } from "../tools/doctor/finding.js"
import type { Pattern } from "../tools/doctor/patterns.js"
import { LcdError, type LcdErrorCode } from "../host/errors.js"
import { sleep, systemClock } from "../host/link/clock.js"
import { useDisplay } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"
import { warnOfScreens } from "./common/screens.js"
import { stopRequested } from "./common/signals.js"
import { parseDuration } from "./common/values.js"

interface DoctorFlags extends DisplayFlags {
  patterns?: boolean
  pause?: number
}

const DEFAULT_PAUSE_MS = 3000
const INTERRUPTED = 130
const SIGNS_OF_A_CRASH: LcdErrorCode[] = ["no-firmware", "timeout", "disconnected"]

export function addDoctor(program: Command): void {
  const command = program
    .command("doctor")
    .description("check port, firmware, configuration and wiring; exits 1 on a fault")
    .option("--patterns", "show the test patterns (the default where R/W is not wired)")
    .option("--no-patterns", "leave the screen alone")
    .option(
      "--pause <time>",
      "how long a pattern stays (default: until Enter on a terminal, else 3s)",
      parseDuration,
    )
  withDisplayOptions(command, "print the findings as JSON, and show no patterns")
    .addHelpText("after", "\nExample:\n  lcd doctor --patterns --pause 5s")
    .action(doctor)
}

async function doctor(flags: DoctorFlags): Promise<void> {
  const { connectionFindings, examine } = await import("../tools/doctor/checks.js")
  const { crashFinding } = await import("../tools/doctor/program.js")
  const { config, findings } = await readConfig(flags)
  let wasExamined = false
  const visit = async (display: Display): Promise<void> => {
    const crash = display.info.hasProgram && (await crashFinding({ port: display.info.port }))
    if (crash) return print([...findings, crash], flags)
    findings.push(...(await examine(display, config)))
    wasExamined = true
    print(findings, flags)
    const hasWiringFault = findings.some(
      ({ subject, verdict }) => subject === "wiring" && verdict === "fault",
    )
    // No pattern can reach a backpack that does not answer.
    if (flags.json || (display.info.backpack && hasWiringFault)) return
    if (flags.patterns ?? !display.info.canRead) await walkThroughPatterns(display, flags)
  }
  // A simulated board is built from the configuration, so it needs one.
  if (flags.sim && findings.length > 0) return print(findings, flags)
  if (flags.sim && config) await warnOfScreens(config)
  try {
    await useDisplay(flags.sim ? flags : { ...flags, config: undefined, module: undefined }, visit, {
      ownOutput: true,
    })
  } catch (error) {
    if (wasExamined || (error instanceof LcdError && error.code.startsWith("bad-"))) throw error
    const mayHaveCrashed = !flags.sim && error instanceof LcdError && SIGNS_OF_A_CRASH.includes(error.code)
    const crash = mayHaveCrashed ? await crashFinding(flags) : undefined
    print([...findings, ...connectionFindings(error, crash)], flags)
  }
}

async function readConfig(flags: DoctorFlags): Promise<{ config?: Config; findings: Finding[] }> {
  const { findConfigFile, loadConfig } = await import("../host/config/index.js")
  if (!findConfigFile(flags) && flags.module === undefined) return { findings: [] }
  try {
    return { config: loadConfig(flags), findings: [] }
  } catch (error) {
    if (!(error instanceof LcdError)) throw error
    return { findings: [{ subject: "configuration", verdict: "fault", message: error.message }] }
  }
}

function print(findings: Finding[], { json }: DoctorFlags): void {
  if (findings.some(({ verdict }) => verdict === "fault")) process.exitCode = 1
  if (json) return console.log(JSON.stringify(findings))
  for (const { verdict, subject, message } of findings) {
    console.log(`${(verdict === "fault" ? "FAULT" : verdict).padEnd(6)}${subject.padEnd(15)}${message}`)
  }
}

async function walkThroughPatterns(display: Display, flags: DoctorFlags): Promise<void> {
  const { showPatterns } = await import("../tools/doctor/patterns.js")
  const stopped = stopRequested().then(() => ((process.exitCode = INTERRUPTED), false))
  const asks = process.stdin.isTTY && flags.pause === undefined && !flags.sim
  const lines = asks ? createInterface({ input: process.stdin, terminal: false }) : undefined
  const answers = lines?.[Symbol.asyncIterator]()
  const pauseMs = flags.pause ?? (flags.sim ? 0 : DEFAULT_PAUSE_MS)
  try {
    await showPatterns(display, (pattern) => {
      console.log(describe(pattern) + (asks ? "\nPress Enter to go on." : ""))
      return Promise.race([stopped, (answers?.next() ?? sleep(systemClock, pauseMs)).then(() => true)])
    })
  } finally {
    lines?.close()
  }
}

function describe({ name, expected, symptoms }: Pattern): string {
  const rows = symptoms.map(([seen, meaning]) => `\n  ${seen}: ${meaning}`)
  return `\nPattern "${name}". The screen should show ${expected}${rows.join("")}`
}
