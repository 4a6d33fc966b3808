import { type Command, Option } from "commander"
import { refuse } from "../host/errors.js"
import type { Progress } from "../tools/flash/deploy.js"
import type { Reporter } from "../tools/flash/flash.js"
import { type FirmwareFlags, readFirmware, withFirmwareOptions } from "./build.js"
import { type PortFlags, withPortOptions } from "./common/options.js"
import { stopRequested } from "./common/signals.js"
import type { Run } from "./common/watch.js"
import { logPrinter } from "./log.js"

interface FlashFlags extends FirmwareFlags, PortFlags {
  drive?: string
  full?: boolean
  watch?: boolean
}

export function addFlash(program: Command): void {
  const command = program
    .command("flash")
    .description("install the firmware on a board, and check that it answers")
  withPortOptions(withFirmwareOptions(command))
    .option("--drive <folder>", "where an RP2040's RPI-RP2 drive is mounted")
    .option("--full", "install the runtime too, even on a board that has one")
    .addOption(
      new Option("--watch", "print the program's log, and install it again when a file is saved").conflicts([
        "drive",
        "full",
      ]),
    )
    .addHelpText("after", "\nExample:\n  lcd flash --program src/main.ts --watch")
    .action((flags: FlashFlags) => (flags.watch ? installOnSave(flags) : install(flags)))
}

async function install(flags: FlashFlags): Promise<void> {
  const firmware = await readFirmware(flags)
  const { flash } = await import("../tools/flash/flash.js")
  const { describeListing } = await import("../host/display/connect.js")
  const { port, id, drive, full } = flags
  const { report, endLine } = reporter()
  const display = await flash({ ...firmware, port, id, drive, full, report }).finally(endLine)
  console.log(`Ready: ${describeListing({ port: display.port, display })}`)
}

async function installOnSave(flags: FlashFlags): Promise<void> {
  const { program = refuse("--watch needs --program."), port, runtime } = flags
  const { installProgram } = await import("../tools/flash/flash.js")
  const { followLog } = await import("../tools/program/board-log.js")
  const { onEachSave } = await import("./common/watch.js")
  let { id } = flags
  const run: Run = async (source, config, outdated) => {
    const { report, endLine } = reporter()
    const device = await installProgram({ config, source, runtime, port, id, report }).finally(endLine)
    id = device.id
    await followLog(device, flags, await logPrinter(), outdated)
  }
  await onEachSave({ ...flags, program }, run, console.error, stopRequested())
}

/** A terminal gets one line that counts up, and a log gets a line for each quarter. */
function reporter(): { report: Reporter; endLine: () => void } {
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
  const report = { say: console.log, progress, output: (text: string) => void stdout.write(text) }
  return { report, endLine: () => void (stdout.isTTY && (shown ?? 100) < 100 && stdout.write("\n")) }
}
