import { statSync, writeFileSync } from "node:fs"
import { basename, extname } from "node:path"
import type { Command } from "commander"
import { refuse } from "../host/errors.js"
import { readNamedFile, writing } from "../tools/files.js"
import type { Firmware } from "../tools/flash/flash.js"
import { warn, warnOf } from "./common/display.js"
import { type ConfigFlags, withConfigOptions } from "./common/options.js"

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
  if (flags.program !== undefined)
    return { config, runtime: flags.runtime, source: readNamedFile(flags.program).toString() }
  if (!findConfigFile(flags))
    warn(
      `No ${CONFIG_FILE_NAME} is here, so this is a ${module.name} on ${board.id}, with the default wiring.`,
    )
  const { compileScreens } = await import("../tools/image/screens.js")
  for (const screen of compileScreens(config)) warnOf(screen, module)
  return { config, runtime: flags.runtime }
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

/** By identity on disk, since links and letter case give one file many names. */
async function refuseInputs(flags: BuildFlags, { config }: Firmware): Promise<void> {
  const { CONFIG_FILE_NAME, findConfigFile } = await import("../host/config/index.js")
  const { runtimeAsset } = await import("../tools/image/runtime.js")
  const inputs = {
    configuration: findConfigFile(flags),
    program: flags.program,
    runtime: flags.runtime ?? runtimeAsset(config.board).path,
  }
  const output = identityOf(flags.output)
  const input =
    basename(flags.output) === CONFIG_FILE_NAME
      ? "configuration"
      : Object.entries(inputs).find(([, path]) => output && path && identityOf(path) === output)?.[0]
  if (input) refuse(`-o ${flags.output} names the ${input}. Choose another file.`)
}

function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true })
    return `${dev}:${ino}`
  } catch {
    return undefined
  }
}
