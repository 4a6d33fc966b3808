import { describeDuration, describeOperation } from "../model/describe.js"
import type { Operation } from "../model/instructions.js"
import type { Violation } from "../model/rules.js"
import { terminalView, type TerminalViewOptions } from "../views/terminal.js"
import type { DecodedCapture } from "./decoder.js"
import type { Start } from "./start.js"

/** The pieces of a report, in an order that lets it be printed while the capture is still being read. */
export interface Report {
  operation(operation: Operation): string
  violation(violation: Violation): string
  ending(capture: DecodedCapture, hints?: string[]): string
}

const RECALLED_VIOLATIONS = 10

const STARTS: Record<Start, string> = {
  "power-on": "Time 0 is taken as power-on.",
  "8-bit": "The capture begins with the controller running, on an 8-bit bus.",
  "4-bit": "The capture begins with the controller running, on a 4-bit bus.",
  "4-bit-mid-byte":
    "The capture begins with the controller running, on a 4-bit bus, in the middle of a byte.",
}

export function textReport(view: TerminalViewOptions): Report {
  return {
    operation: (operation) => `${stamp(operation)}  ${describeOperation(operation)}\n`,
    violation: (violation) => `${violationLine(violation)}\n`,
    ending: (capture, hints = []) =>
      ["", terminalView(capture, view), ...notes(capture), ...hints, ...verdict(capture), ""].join("\n"),
  }
}

/** One object. Its `instructions` come first, so that they need not be kept. */
export function jsonReport(): Report {
  const opening = '{"instructions":['
  let count = 0
  return {
    operation: (operation) =>
      `${count++ === 0 ? opening : ","}\n${JSON.stringify({ ...operation, text: describeOperation(operation) })}`,
    violation: () => "",
    ending: (capture) => `${count === 0 ? opening : ""}\n],${JSON.stringify(capture).slice(1)}\n`,
  }
}

function notes({ start, enablePulses, unplacedWrites, resolutionNs, violations }: DecodedCapture): string[] {
  if (enablePulses === 0) return ["E never pulses in this capture. Check its probe, and --map."]
  const tooEarly = violations.some(({ rule }) => rule === "power-on-wait" || rule === "reset-wait")
  return [
    STARTS[start],
    tooEarly && "If the module had power before the capture began, add --start running.",
    start !== "power-on" && "Cells that it does not write are shown blank.",
    unplacedWrites > 0 &&
      `No address precedes the first ${counted(unplacedWrites, "byte")} of data; 0x00 is assumed.`,
    resolutionNs > 1 &&
      `Times are judged to within the capture's resolution, ${describeDuration(resolutionNs)}.`,
  ].filter((note) => note !== false)
}

function verdict({ violations, violationCount }: DecodedCapture): string[] {
  if (violationCount === 0) return ["No rule is broken."]
  const some =
    violationCount > RECALLED_VIOLATIONS ? `, all listed above. The first ${RECALLED_VIOLATIONS}` : ""
  return [
    `${counted(violationCount, "broken rule")}${some}:`,
    ...violations.slice(0, RECALLED_VIOLATIONS).map(violationLine),
  ]
}

function violationLine(violation: Violation): string {
  return `${stamp(violation)}  ! ${violation.rule}: ${violation.detail}`
}

/** On a 40x4, with the enable's name. */
function stamp({ timeNs, half }: Operation | Violation): string {
  return `${(timeNs / 1e6).toFixed(6).padStart(13)} ms${half === undefined ? "" : ["  e ", "  e2"][half]}`
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`
}
