import { describeBusFault } from "../../host/display/bus-fault.js"
import type { Display } from "../../host/display/display.js"
import { Kind } from "../../shared/protocol.js"
import type { Finding } from "./finding.js"

/** The board calls 112 addresses, which at 10 kHz takes 130 ms. */
const SURVEY_MS = 1000

/** Whether the backpack answers, and what else does. */
export async function backpackFindings(display: Display): Promise<Finding[]> {
  const { body } = await display.exclusive(({ session }) => session.query(Kind.Survey, undefined, SURVEY_MS))
  const [, address, ...answering] = body
  const fault = describeBusFault(body)
  if (fault) return [{ subject: "wiring", verdict: "fault", message: fault }]
  const others = answering.filter((other) => other !== address).map(hex)
  const rest =
    others.length > 0 ? `Also on the I²C bus: ${others.join(", ")}.` : "Nothing else is on the I²C bus."
  return [
    { subject: "wiring", verdict: "ok", message: `The backpack answers at ${hex(address)}. ${rest}` },
    {
      subject: "wiring",
      verdict: "note",
      message: "Only the test patterns can tell its type and its contrast.",
    },
  ]
}

function hex(address: number): string {
  return `0x${address.toString(16).toUpperCase().padStart(2, "0")}`
}
