import type { Command } from "commander"
import type { Progress } from "../tools/flash/deploy.js"
import { type FirmwareFlags, readFirmware, withFirmwareOptions } from "./build.js"
import { type PortFlags, withPortOptions } from "./common/options.js"

interface FlashFlags extends FirmwareFlags, PortFlags {
  drive?: string
  full?: boolean
}

export function addFlash(program: Command): void {
  const command = program
    .command("flash")
    .description("install the firmware on a board, and check that it answers")
  withPortOptions(withFirmwareOptions(command))
    .option("--drive <folder>", "where an RP2040's RPI-RP2 drive is mounted")
    .option("--full", "install the runtime too, even on a board that has one")
    .action(install)
}

async function install(flags: FlashFlags): Promise<void> {
  const firmware = await readFirmware(flags)
  const { flash } = await import("../tools/flash/flash.js")
  const { describeListing } = await import("../host/display/connect.js")
  const { port, id, drive, full } = flags
  const { progress, endLine } = progressLine()
  const report = { say: console.log, progress, output: (text: string) => void process.stdout.write(text) }
  const display = await flash({ ...firmware, port, id, drive, full, report }).finally(endLine)
  console.log(`Ready: ${describeListing({ port: display.port, display })}`)
}

/** A terminal gets one line that counts up, and a log gets a line for each quarter. */
function progressLine(): { progress: Progress; endLine: () => void } {
  const { stdout } = process
  const step = stdout.isTTY ? 1 : 25
  let shown: number | undefined
  const progress: Progress = (sentBytes, totalBytes) => {
    const percent = Math.floor((100 * sentBytes) / totalBytes / step) * step
    if (percent === shown) return
    shown = percent
    const line = `Sending ${totalBytes} bytes: ${percent}%`
    stdout.write(stdout.isTTY ? `\r${line}\x1b[K${percent === 100 ? "\n" : ""}` : `${line}\n`)
  }
  return { progress, endLine: () => void (stdout.isTTY && (shown ?? 100) < 100 && stdout.write("\n")) }
}
