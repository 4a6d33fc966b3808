import { writeFileSync } from "node:fs"
import { extname } from "node:path"
import type { Command } from "commander"
import { refuse } from "../host/errors.js"
import { writing } from "../tools/files.js"
import type { Firmware } from "../tools/flash/flash.js"
import type { Project } from "../tools/program/project.js"
import { warn } from "./common/display.js"
import { type ConfigFlags, withConfigOptions } from "./common/options.js"
import { inputAt } from "./common/outputs.js"
import { warnOfScreens } from "./common/screens.js"

export interface FirmwareFlags extends ConfigFlags {
  board?: string
  program?: string
  runtime?: string
}

interface BuildFlags extends FirmwareFlags {
  output: string
}

export function addBuild(program: Command): void {
  const command = program
    .command("build")
    .description("write one image with the runtime and the firmware")
    .requiredOption("-o, --output <file>", "a .uf2 for an RP2040, or a .bin for an ESP32")
    .addHelpText("after", "\nExample:\n  lcd build --program src/main.ts -o lcd.uf2")
  withFirmwareOptions(command).action(build)
}

export function withFirmwareOptions(command: Command): Command {
  return withConfigOptions(command)
    .option("--board <id>", "the microcontroller board, in place of the file's")
    .option("--program <file>", "your own DeviceScript program, in place of the stock firmware")
    .option("--runtime <file>", "the DeviceScript runtime, in place of the downloaded release")
}

/** What the flags ask for, with a warning for whatever will not come out as it is written. */
export async function readFirmware(flags: FirmwareFlags): Promise<Firmware> {
  const { CONFIG_FILE_NAME, findConfigFile, loadConfig } = await import("../host/config/index.js")
  const config = loadConfig(flags)
  const { module, board } = config
  let source: Project | undefined
  if (flags.program !== undefined) {
    const { readProject } = await import("../tools/program/project.js")
    const { usesOf } = await import("../tools/program/uses.js")
    source = readProject(flags.program)
    if (!usesOf(source).needsConfig) return { config, runtime: flags.runtime, source }
  }
  if (!findConfigFile(flags))
    warn(
      `No ${CONFIG_FILE_NAME} is here, so this is a ${module.name} on ${board.id}, with the default wiring.`,
    )
  await warnOfScreens(config)
  return { config, runtime: flags.runtime, source }
}

async function build(flags: BuildFlags): Promise<void> {
  const { output } = flags
  const firmware = await readFirmware(flags)
  const { module, board } = firmware.config
  await refuseInputs(flags, firmware)
  const { buildImage } = await import("../tools/flash/flash.js")
  const image = await buildImage(firmware, console.log)
  writing(output, () => writeFileSync(output, image.bytes))
  if (extname(output).toLowerCase() !== `.${image.format}`)
    warn(`An image for ${board.id} is a .${image.format} file, whatever its name.`)
  console.log(`Wrote ${output}: ${flags.program ?? module.name} on ${board.name}.`)
  console.log(
    image.format === "uf2"
      ? "Hold BOOTSEL while you plug the board in, and copy the file to the RPI-RP2 drive."
      : `Write it at 0x${image.flashOffset.toString(16)} with esptool --chip ${board.chip}.`,
  )
}

async function refuseInputs(flags: BuildFlags, { config, source }: Firmware): Promise<void> {
  const { runtimeAsset } = await import("../tools/image/runtime.js")
  const runtime = flags.runtime ?? runtimeAsset(config.board).path
  for (const program of typeof source === "object" ? source.map(({ path }) => path) : [undefined]) {
    const input = await inputAt(flags.output, { ...flags, program, runtime })
    if (input) refuse(`-o ${flags.output} names the ${input}. Choose another file.`)
  }
}
