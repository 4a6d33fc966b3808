import { randomBytes } from "node:crypto"
import { LcdError } from "../../host/errors.js"
import { createVm } from "./vm.js"

export const FLASH_PAGE_BYTES = 4096

const PROGRAM_HEADER_BYTES = 128

/** The runtime aborts on a program that is larger than its storage area, so none may reach it. */
export function checkFits(bytecode: Uint8Array, pages: number): void {
  // Two banks of settings take a sixteenth each, and the last page is never given out.
  const maxBytes = (pages - 2 * Math.floor(pages / 16) - 1) * FLASH_PAGE_BYTES - PROGRAM_HEADER_BYTES
  if (bytecode.length <= maxBytes) return
  throw new LcdError(
    "build-failed",
    `The program has ${bytecode.length} bytes, and the board has room for ${maxBytes}. Try fewer screens, or less code.`,
  )
}

/** The runtime's storage area with a program in it, laid out by the runtime's own code. */
export async function storageImage(bytecode: Uint8Array, pages: number): Promise<Uint8Array> {
  checkFits(bytecode, pages)
  const vm = await createVm({ nowMs: Date.now, randomBytes })
  let saved: Uint8Array = new Uint8Array()
  vm.flashSize = pages * FLASH_PAGE_BYTES
  vm.flashSave = (contents) => (saved = contents)
  vm.sendPacket = vm.dmesg = () => {}
  vm.devsInit()
  const failure = vm.devsDeploy(bytecode)
  if (failure) {
    throw new LcdError(
      "build-failed",
      `The runtime refuses the program of ${bytecode.length} bytes (code ${failure}).`,
    )
  }
  // The VM reports one byte short of a whole page. That byte is erased flash, unless the program ends there.
  const image = new Uint8Array(Math.ceil(saved.length / FLASH_PAGE_BYTES) * FLASH_PAGE_BYTES).fill(0xff)
  image.set(saved)
  image.set(bytecode, Buffer.from(image).indexOf(bytecode.subarray(0, -1)))
  return image
}
