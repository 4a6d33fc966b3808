import { controllerCount, ddramIndex } from "../../shared/geometry.js"
import { FunctionFlag, Instruction } from "../../shared/instructions.js"
import { MAX_RUN_BYTES, Op } from "../../shared/protocol.js"
import { refuse } from "../errors.js"
import { checkWhole } from "../text/arguments.js"
import { operation, type EncodedOp } from "./operations.js"
import type { Exclusive } from "./pipeline.js"

/** Several times the controller's whole memory, and few enough for one call's time limit. */
const MAX_RAW_BYTES = 512

export function checkBytes(name: string, bytes: ArrayLike<number>, least: number): number[] {
  checkWhole(`The number of ${name}s`, bytes?.length, 1, MAX_RAW_BYTES)
  return Array.from(bytes, (byte) => checkWhole(`Each ${name}`, byte, least, 0xff))
}

export async function sendInstructions(board: Exclusive, instructions: readonly number[]): Promise<void> {
  const { controllers, active } = await board.adopt()
  let { twoLines } = controllers[active]
  for (const byte of instructions) {
    if (byte >> 5 === 1) twoLines = (byte & FunctionFlag.TwoLines) !== 0
    if (byte & Instruction.DdramAddress && ddramIndex(byte & 0x7f, twoLines) < 0) {
      const range = twoLines ? "0x00 to 0x27 and 0x40 to 0x67" : "0x00 to 0x4f"
      refuse(
        `Instruction 0x${byte.toString(16)} sets an address that does not exist: they run from ${range}.`,
      )
    }
  }
  const operations = instructions.map((byte) => operation(Op.Instruction, byte))
  await sendRaw(board, operations, active)
}

export async function sendData(board: Exclusive, bytes: readonly number[]): Promise<void> {
  const operations: EncodedOp[] = []
  for (let at = 0; at < bytes.length; at += MAX_RUN_BYTES) {
    operations.push(operation(Op.Data, ...bytes.slice(at, at + MAX_RUN_BYTES)))
  }
  const mustAsk = board.picture.standalone || controllerCount(board.info) > 1
  await sendRaw(board, operations, mustAsk ? (await board.adopt()).active : 0)
}

/**
 * Raw bytes go to the controller that has the cursor. The firmware follows what they do, so the host asks it and
 * keeps no second model of the chip.
 */
async function sendRaw(board: Exclusive, operations: readonly EncodedOp[], active: number): Promise<void> {
  const isClaim = board.picture.standalone
  if (isClaim) await board.change((picture) => picture.claim())
  try {
    await board.send(active && !isClaim ? [operation(Op.Select, active), ...operations] : operations)
  } finally {
    // With a backpack missing, the firmware's copy has changed all the same.
    await board.adopt()
  }
}
