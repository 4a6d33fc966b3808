import type { Config } from "../../host/config/index.js"
import type { Attachment } from "../../host/display/attach.js"
import { readStillState } from "../../host/display/board-state.js"
import type { Display } from "../../host/display/display.js"
import { hiddenScreensNote, savedScreenProblem } from "../../host/display/saving.js"
import { LcdError, type LcdErrorCode } from "../../host/errors.js"
import { configHash } from "../image/main-source.js"
import { packageVersion } from "../../host/package.js"
import { controllerCount } from "../../shared/geometry.js"
import { backpackFindings } from "./backpack.js"
import type { Finding } from "./finding.js"
import { Probe } from "./probe.js"
import { findFaultsOfHalves, findWiringFaults } from "./wiring.js"

/** Trying all 28 swaps of an 8-bit bus takes several seconds. */
const WIRING_MS = 60_000

/** How far a connection got before it failed. A program's `crash` is the better explanation. */
export function connectionFindings(error: unknown, crash?: Finding): Finding[] {
  if (!(error instanceof LcdError)) throw error
  const stages: Partial<Record<LcdErrorCode, number>> = {
    "no-runtime": 1,
    "no-firmware": 2,
    "protocol-version": 2,
  }
  const passed: Finding[] = [
    { subject: "port", verdict: "ok", message: "It opens." },
    { subject: "runtime", verdict: "ok", message: "DeviceScript answers." },
  ]
  if (crash) return [...passed, crash]
  const stage = stages[error.code] ?? 0
  const subject = (["port", "runtime", "firmware"] as const)[stage]
  return [...passed.slice(0, stage), { subject, verdict: "fault", message: error.message }]
}

/** `config` is the file's, if there is one. */
export async function examine(display: Display, config?: Config): Promise<Finding[]> {
  const { info } = display
  const runtime = await display.exclusive(({ session, runtime }) =>
    session.connection.runtimeVersion(runtime.deviceId),
  )
  const isCurrent = info.firmwareVersion === packageVersion
  const findings: Finding[] = [
    { subject: "port", verdict: "ok", message: `${info.port}, board ${info.id}.` },
    { subject: "runtime", verdict: "ok", message: `DeviceScript ${runtime ?? "answers"}.` },
    {
      subject: "firmware",
      verdict: isCurrent ? "ok" : "note",
      message:
        `${info.firmwareVersion}, protocol ${info.protocolVersion}; a byte takes about ${info.byteUs} µs.` +
        (isCurrent ? "" : ` This host has ${packageVersion}: \`lcd flash\` installs it.`),
    },
    configFinding(display, config),
  ]
  const saved = await display.exclusive((board) => savedScreenFindings(board, config))
  return [...findings, ...saved, ...(await wiringFindings(display))]
}

async function savedScreenFindings(board: Attachment, config?: Config): Promise<Finding[]> {
  const subject = "saved screen"
  const problem = savedScreenProblem((await readStillState(board.session, board.info)).saved)
  if (problem) return [{ subject, verdict: "fault", message: problem }]
  const note = config && (await hiddenScreensNote(board, config))
  return note ? [{ subject, verdict: "note", message: note }] : []
}

function configFinding({ info }: Display, config?: Config): Finding {
  const subject = "configuration"
  const built = `${info.module}, ROM ${info.rom}, ${info.backpack ? "I²C backpack" : `${info.busWidth}-bit bus`}`
  if (info.hasProgram)
    return { subject, verdict: "ok", message: `The board runs a program of its own: ${built}.` }
  if (!config)
    return {
      subject,
      verdict: "note",
      message: `No valid devicescript.json to compare with. The board has ${built}.`,
    }
  if (configHash(config) === info.configHash)
    return { subject, verdict: "ok", message: `The board has it: ${built}.` }
  return {
    subject,
    verdict: "fault",
    message: `The board was flashed with another (${built}). Run \`lcd flash\`.`,
  }
}

async function wiringFindings(display: Display): Promise<Finding[]> {
  const subject = "wiring"
  if (display.info.backpack) return backpackFindings(display)
  if (!display.info.canRead) {
    return [{ subject, verdict: "note", message: "R/W is not wired, so only the test patterns can tell." }]
  }
  const faults = await display.exclusive(({ session, info }) => {
    const [first, second] = [0, 1].map((half) => new Probe(session, info.busWidth, half))
    return controllerCount(info) > 1 ? findFaultsOfHalves(first, second) : findWiringFaults(first)
  }, WIRING_MS)
  if (faults.length === 0)
    return [{ subject, verdict: "ok", message: "Every line works, and both memories hold." }]
  return faults.map((message) => ({ subject, verdict: "fault", message }))
}
