// `lcd decode` as a process of its own, without the other commands.
import { Command } from "commander"
import { addDecode } from "../../../src/cli/decode.js"
import { LcdError } from "../../../src/host/errors.js"

const program = new Command()
addDecode(program)
try {
  await program.parseAsync(["decode", ...process.argv.slice(2)], { from: "user" })
} catch (error) {
  if (!(error instanceof LcdError)) throw error
  console.error(`${error.code}: ${error.message}`)
  process.exitCode = 2
}
