import * as ds from "@devicescript/core"
import { CGRAM_BYTES, DDRAM_BYTES } from "../../shared/geometry.js"
import { Instruction } from "../../shared/instructions.js"
import { awaitStatus, readByte } from "../bus/reading.js"
import type { Controller } from "./controller.js"

/** The status byte, all of DDRAM and all of CGRAM, from the chip itself. Undefined if the busy flag never clears. */
export async function readChip(controller: Controller): Promise<Buffer> {
  const { bus } = controller
  const status = awaitStatus(bus)
  if (status < 0) return undefined
  const bytes = Buffer.alloc(1 + DDRAM_BYTES + CGRAM_BYTES)
  bytes[0] = status
  controller.borrow()
  for (let at = 0; at < DDRAM_BYTES + CGRAM_BYTES; at++) {
    if (at === 0) bus.send(Instruction.DdramAddress)
    if (at === DDRAM_BYTES) bus.send(Instruction.CgramAddress)
    bytes[1 + at] = readByte(bus, true)
    await ds.sleep(0)
  }
  return bytes
}
