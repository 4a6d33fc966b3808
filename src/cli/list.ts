import { type Command, Option } from "commander"
import { LcdError } from "../host/errors.js"
import type { Listing } from "../host/display/connect.js"

export function addList(program: Command): void {
  program
    .command("list")
    .description("list the attached displays")
    .addOption(
      new Option("--port <port>", "ask this port only, whatever its USB identity").env("NIBBLE_LCD_PORT"),
    )
    .option("--json", "print the list as JSON")
    .addHelpText("after", "\nExample:\n  lcd list --json")
    .action(list)
}

async function list({ port, json }: { port?: string; json?: boolean }): Promise<void> {
  const { describeListing, listDisplays } = await import("../host/display/connect.js")
  const listings = await listDisplays({ port })
  if (json) console.log(JSON.stringify(listings.map(asJson)))
  else for (const listing of listings) console.log(describeListing(listing))
  if (!listings.some(({ display }) => display)) throw new LcdError("no-display", "No display was found.")
}

function asJson({ port, display, problem }: Listing): object {
  return { port, display, problem: problem && { code: problem.code, message: problem.message } }
}
