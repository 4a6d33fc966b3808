import type { Config } from "../../host/config/index.js"
import { LcdError, refuse } from "../../host/errors.js"
import { readNamedFile } from "../../tools/files.js"
import { bundle } from "../../tools/image/bundle.js"
import { stockProgram } from "../../tools/image/program.js"
import type { MachineFactory } from "../machine.js"

export interface PicoFiles {
  /** The DeviceScript runtime for the Pico, as a UF2. */
  runtime: string
  /** The RP2040's 16 KB boot ROM, as a binary. */
  bootRom: string
}

const BOOT_ROM_BYTES = 16 * 1024

/** The `machine` of a SimulatedBoard that boots the same UF2 as `lcd build` writes. */
export async function emulatedPico(
  config: Config,
  files: PicoFiles,
  options: { program?: Uint8Array; usbHost?: boolean } = {},
): Promise<MachineFactory> {
  if (config.board.id !== "pico") {
    refuse(`Only the board "pico" can be emulated, not ${config.board.id}.`)
  }
  const [runtime, bootRom] = [files.runtime, files.bootRom].map(readNamedFile)
  if (bootRom.length !== BOOT_ROM_BYTES) {
    throw new LcdError(
      "bad-input",
      `${files.bootRom} is not the RP2040's boot ROM, which has ${BOOT_ROM_BYTES} bytes.`,
    )
  }
  const { program = stockProgram(config, "board"), usbHost } = options
  const { bytes: uf2 } = await bundle(config.board, runtime, files.runtime, program)
  const { PicoMachine } = await import("./machine.js")
  return (surroundings) => new PicoMachine(surroundings, { uf2, bootRom, usbHost })
}
