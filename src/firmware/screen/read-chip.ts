import * as ds from "@devicescript/core"
import { CGRAM_BYTES, DDRAM_BYTES } from "../../shared/geometry.js"
import { BUSY_FLAG, Instruction } from "../../shared/instructions.js"
import { CLEAR_US } from "../bus/bus.js"
import type { Controller } from "./controller.js"

const BUSY_POLLS = 10

/** The status byte, all of DDRAM and all of CGRAM, from the chip itself. Undefined if the busy flag never clears. */
export async function readChip(controller: Controller): Promise<Buffer> {
  const { bus } = controller
  const bytes = Buffer.alloc(1 + DDRAM_BYTES + CGRAM_BYTES)
  for (let poll = 0; (bytes[0] = bus.reader.read(false)) & BUSY_FLAG; poll++) {
    if (poll === BUSY_POLLS) return undefined
    bus.wait(CLEAR_US / BUSY_POLLS)
  }
  controller.borrow()
  for (let at = 0; at < DDRAM_BYTES + CGRAM_BYTES; at++) {
    if (at === 0) bus.send(Instruction.DdramAddress)
    if (at === DDRAM_BYTES) bus.send(Instruction.CgramAddress)
    bytes[1 + at] = bus.reader.read(true)
    await ds.sleep(0)
  }
  return bytes
}
