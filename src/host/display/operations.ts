import { Header, MAX_PAYLOAD_BYTES, type Op } from "../../shared/protocol.js"

/** Its code, its length and its bytes. */
export type Operation = readonly number[]

export function operation(op: Op, ...bytes: number[]): Operation {
  return [op, bytes.length, ...bytes]
}

export function littleEndian(value: number, length: number): number[] {
  return Array.from({ length }, (_, index) => (value >>> (8 * index)) & 0xff)
}

/** As few updates as will hold the operations, in their order. */
export function packUpdates(operations: readonly Operation[]): Uint8Array[] {
  const updates: number[][] = []
  for (const bytes of operations) {
    const last = updates.at(-1)
    if (last && Header.Bytes + last.length + bytes.length <= MAX_PAYLOAD_BYTES) last.push(...bytes)
    else updates.push([...bytes])
  }
  return updates.map((bytes) => Uint8Array.from(bytes))
}
