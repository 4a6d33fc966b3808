import { LcdError } from "../../host/errors.js"
import { type BoardChoice, findBoard } from "../program/board-log.js"
import { watchStart } from "../program/start-watch.js"
import type { Finding } from "./finding.js"

/** The exception that keeps a board's program from running, if one does. It listens for some seconds. */
export async function crashFinding(choice: BoardChoice): Promise<Finding | undefined> {
  try {
    const device = await findBoard(choice)
    const crash = await watchStart(device).finally(() => device.close())
    const advice = "Correct it, and install it again with `lcd flash --program`."
    return (
      crash && {
        subject: "firmware",
        verdict: "fault",
        message: `The program stops:\n${crash.join("\n")}\n${advice}`,
      }
    )
  } catch (error) {
    // The other checks say what is wrong with the link.
    if (error instanceof LcdError) return undefined
    throw error
  }
}
