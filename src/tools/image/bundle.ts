import type { BoardProfile } from "../../host/config/types.js"
import { LcdError } from "../../host/errors.js"
import { type BuildConfig, toolchain, type Uf2File } from "./compiler.js"
import { faultInEspImage } from "./esp-check.js"
import { FLASH_PAGE_BYTES, storageImage } from "./storage.js"
import { faultInUf2, UF2_PAYLOAD_BYTES } from "./uf2-check.js"

export interface Image {
  bytes: Uint8Array
  format: "uf2" | "bin"
  /** Where esptool must write a `bin`. A UF2 carries its own addresses. */
  flashOffset: number
}

const BOARD_CONFIG_BYTES = 4096

/** Where the runtime's partition table puts the application. */
const ESP_APP_OFFSET = 0x10000

/** One file with the runtime and the program. `runtimeName` is for messages. */
export async function bundle(
  board: BoardProfile,
  runtime: Uint8Array,
  runtimeName: string,
  bytecode: Uint8Array,
): Promise<Image> {
  checkRuntime(board, runtime, runtimeName)
  const arch = archOf(board)
  const storage = await storageImage(bytecode, arch.fstorPages)

  if (board.chip === "rp2040") {
    const { UF2File } = toolchain()
    const uf2 = UF2File.fromFile(runtime)
    // Erratum RP2040-E14: the boot ROM may not write a partly filled sector, unless it is the file's last.
    const whole = new UF2File(uf2.fromBlocks[0].familyId)
    const sectors = new Set(
      uf2.fromBlocks.map(({ targetAddr }) => targetAddr - (targetAddr % FLASH_PAGE_BYTES)),
    )
    for (const sector of sectors) whole.writeBytes(sector, sectorAt(uf2, sector))
    whole.writeBytes(Number(arch.fstorOffset), storage)
    return { bytes: whole.serialize(), format: "uf2", flashOffset: 0 }
  }

  const flashOffset = Number(arch.binFlashOffset)
  const storageAt = Number(arch.fstorOffset) - flashOffset
  const bytes = new Uint8Array(storageAt + storage.length).fill(0xff)
  bytes.set(runtime.subarray(0, storageAt))
  bytes.set(storage, storageAt)
  return { bytes, format: "bin", flashOffset }
}

/** Throws unless `runtime` is a whole runtime for this board, with no program in it. */
export function checkRuntime(board: BoardProfile, runtime: Uint8Array, name: string): void {
  const fault = faultInRuntime(board, runtime)
  if (fault)
    throw new LcdError("build-failed", `${name} is not the DeviceScript runtime for ${board.id}: ${fault}.`)
}

export function faultInRuntime(board: BoardProfile, runtime: Uint8Array): string | undefined {
  return (board.chip === "rp2040" ? faultInPicoRuntime : faultInEspRuntime)(board, Buffer.from(runtime))
}

const HAS_PROGRAM = "it already holds a program"

function faultInPicoRuntime(board: BoardProfile, runtime: Buffer): string | undefined {
  const fault = faultInUf2(runtime)
  if (fault) return fault
  const uf2 = toolchain().UF2File.fromFile(runtime)
  const arch = archOf(board)
  if (uf2.readBytes(Number(arch.fstorOffset), 4)) return HAS_PROGRAM
  return faultInBoardConfig(board, sectorAt(uf2, Number(arch.dcfgOffset)))
}

function faultInEspRuntime(board: BoardProfile, runtime: Buffer): string | undefined {
  const arch = archOf(board)
  const from = (address: string | number): Buffer =>
    runtime.subarray(Number(address) - Number(arch.binFlashOffset))
  if (from(arch.fstorOffset).some((byte) => byte !== 0 && byte !== 0xff)) return HAS_PROGRAM
  // The board comes first, since the application's place in the file depends on the chip.
  return (
    faultInBoardConfig(board, from(arch.dcfgOffset).subarray(0, BOARD_CONFIG_BYTES)) ??
    faultInEspImage(runtime, board.chip) ??
    faultInEspImage(from(ESP_APP_OFFSET), board.chip)
  )
}

function faultInBoardConfig(board: BoardProfile, boardConfig: Uint8Array): string | undefined {
  const tools = toolchain()
  const { productId, devName } = tools.decodeDcfg(boardConfig).settings
  if (productId === undefined) return "it does not name that board"
  const isRight = Number(productId) === Number(tools.resolveBuildConfig().boards[board.id].productId)
  return isRight ? undefined : `it is for the ${String(devName)}`
}

/** Where the runtime keeps things in this board's flash. */
export function archOf(board: BoardProfile): BuildConfig["archs"][string] {
  const { boards, archs } = toolchain().resolveBuildConfig()
  return archs[boards[board.id].archId]
}

/** With erased flash where the file has no block. */
function sectorAt(uf2: Uf2File, address: number): Uint8Array {
  const sector = new Uint8Array(FLASH_PAGE_BYTES).fill(0xff)
  for (let at = 0; at < sector.length; at += UF2_PAYLOAD_BYTES) {
    sector.set(uf2.readBytes(address + at, UF2_PAYLOAD_BYTES) ?? [], at)
  }
  return sector
}
