import { randomBytes } from "node:crypto"
import { LcdError } from "../errors.js"
import { createVm } from "./vm.js"

export const FLASH_PAGE_BYTES = 4096

/** The runtime's storage area with a program in it, laid out by the runtime's own code. */
export async function storageImage(bytecode: Uint8Array, pages: number): Promise<Uint8Array> {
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
      `The runtime refuses the program of ${bytecode.length} bytes (code ${failure}). Try fewer screens.`,
    )
  }
  // The VM reports one byte short of a whole page. That byte is erased flash, unless the program ends there.
  const image = new Uint8Array(Math.ceil(saved.length / FLASH_PAGE_BYTES) * FLASH_PAGE_BYTES).fill(0xff)
  image.set(saved)
  image.set(bytecode, Buffer.from(image).indexOf(bytecode.subarray(0, -1)))
  return image
}
