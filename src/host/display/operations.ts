import { Header, MAX_PAYLOAD_BYTES, Op } from "../../shared/protocol.js"

/** One operation of an update, as it is sent: its code, its length and its bytes. */
export type EncodedOp = readonly number[]

export function operation(op: Op, ...bytes: number[]): EncodedOp {
  return [op, bytes.length, ...bytes]
}

export function littleEndian(value: number, length: number): number[] {
  return Array.from({ length }, (_, index) => (value >>> (8 * index)) & 0xff)
}

/** A hold returns the board to its own screens after a time. With no time, this cancels the hold. */
export function holdOperation(untilMs: number | undefined, nowMs: number): EncodedOp {
  const holdMs = untilMs === undefined ? 0 : Math.max(1, Math.ceil(untilMs - nowMs))
  return operation(Op.Hold, ...littleEndian(holdMs, 4))
}

/** As few updates as will hold the operations, in their order. */
export function packUpdates(operations: readonly EncodedOp[]): Uint8Array[] {
  const updates: number[][] = []
  // A hold can expire between two updates, and the second would then stay on the screen for ever.
  const lead = operations.at(0)?.[0] === Op.Hold ? operations[0] : []
  for (const bytes of operations) {
    const last = updates.at(-1)
    if (last && Header.Bytes + last.length + bytes.length <= MAX_PAYLOAD_BYTES) last.push(...bytes)
    else updates.push([...(last ? lead : []), ...bytes])
  }
  return updates.map((bytes) => Uint8Array.from(bytes))
}
