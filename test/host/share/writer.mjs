// One writer of kills.test.ts. It writes a rising number to its own cells, and prints what becomes of each call.
import process from "node:process"
import { writeSync } from "node:fs"

const [library, port, ...numbers] = process.argv.slice(2)
const [row, column, first] = numbers.map(Number)
const { connect, LcdError } = await import(library)
const say = (...words) => writeSync(1, `${words.join(" ")}\n`)

let isStopping = false
process.stdin.resume().on("end", () => (isStopping = true))
const lcd = await connect({ port, timeoutMs: 120_000 })
for (let number = first; !isStopping; number++) {
  say("calls", number)
  try {
    await lcd.write(row, column, String(number).padStart(6))
    say("confirmed", number)
  } catch (error) {
    say(error instanceof LcdError ? "refused" : "crashed", number, error.message)
  }
}
await lcd.close()
