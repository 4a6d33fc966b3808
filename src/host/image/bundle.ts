import type { BoardProfile } from "../config/types.js"
import { LcdError } from "../errors.js"
import { toolchain, type Uf2File } from "./compiler.js"
import { FLASH_PAGE_BYTES, storageImage } from "./storage.js"

export interface Image {
  bytes: Uint8Array
  format: "uf2" | "bin"
  /** Where esptool must write a `bin`. A UF2 carries its own addresses. */
  flashOffset: number
}

const BOARD_CONFIG_BYTES = 4096
const UF2_PAYLOAD_BYTES = 256

/** One file with the runtime and the program. `runtimeName` is for messages. */
export async function bundle(
  board: BoardProfile,
  runtime: Uint8Array,
  runtimeName: string,
  bytecode: Uint8Array,
): Promise<Image> {
  const tools = toolchain()
  const { boards, archs } = tools.resolveBuildConfig()
  const arch = archs[boards[board.id].archId]
  const storage = await storageImage(bytecode, arch.fstorPages)
  const refuse = (why: string): never => {
    throw new LcdError(
      "build-failed",
      `${runtimeName} is not the DeviceScript runtime for ${board.id}: ${why}.`,
    )
  }
  const checkBoard = (boardConfig: Uint8Array): void => {
    if (Buffer.from(boardConfig).toString("latin1", 0, 4) !== "DCFG") refuse("it names no board")
    const { settings } = tools.decodeDcfg(boardConfig)
    if (Number(settings.productId) !== Number(boards[board.id].productId)) {
      refuse(`it is for the ${String(settings.devName)}`)
    }
  }
  const hasProgram = "it already holds a program"

  if (board.chip === "rp2040") {
    if (!tools.UF2File.isUF2(runtime) || runtime.length % 512) refuse("it is not a whole UF2 file")
    const uf2 = tools.UF2File.fromFile(runtime)
    checkBoard(sectorAt(uf2, Number(arch.dcfgOffset)))
    if (uf2.readBytes(Number(arch.fstorOffset), 4)) refuse(hasProgram)
    // Erratum RP2040-E14: the boot ROM may not write a partly filled sector, unless it is the file's last.
    const whole = new tools.UF2File(uf2.fromBlocks[0].familyId)
    const sectors = new Set(
      uf2.fromBlocks.map(({ targetAddr }) => targetAddr - (targetAddr % FLASH_PAGE_BYTES)),
    )
    for (const sector of sectors) whole.writeBytes(sector, sectorAt(uf2, sector))
    whole.writeBytes(Number(arch.fstorOffset), storage)
    return { bytes: whole.serialize(), format: "uf2", flashOffset: 0 }
  }

  const flashOffset = Number(arch.binFlashOffset)
  const configAt = Number(arch.dcfgOffset) - flashOffset
  const storageAt = Number(arch.fstorOffset) - flashOffset
  checkBoard(runtime.subarray(configAt, configAt + BOARD_CONFIG_BYTES))
  if (runtime.subarray(storageAt).some((byte) => byte !== 0 && byte !== 0xff)) refuse(hasProgram)
  const bytes = new Uint8Array(storageAt + storage.length).fill(0xff)
  bytes.set(runtime.subarray(0, storageAt))
  bytes.set(storage, storageAt)
  return { bytes, format: "bin", flashOffset }
}

/** With erased flash where the file has no block. */
function sectorAt(uf2: Uf2File, address: number): Uint8Array {
  const sector = new Uint8Array(FLASH_PAGE_BYTES).fill(0xff)
  for (let at = 0; at < sector.length; at += UF2_PAYLOAD_BYTES) {
    sector.set(uf2.readBytes(address + at, UF2_PAYLOAD_BYTES) ?? [], at)
  }
  return sector
}
