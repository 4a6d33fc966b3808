import { Header, MAX_PAYLOAD_BYTES, Op } from "../../shared/protocol.js"

/** One operation of an update, as it is sent: its code, its length and its bytes. */
export type EncodedOp = readonly number[]

/** A guarded update spends two bytes on its count. */
const UPDATE_BYTES = MAX_PAYLOAD_BYTES - Header.Bytes - 2

/** No operation, but the end of an update. What follows it no longer draws on an alert. */
export const NEXT_UPDATE: EncodedOp = []

export function operation(op: Op, ...bytes: number[]): EncodedOp {
  return [op, bytes.length, ...bytes]
}

export function isOp(encoded: EncodedOp, op: Op): boolean {
  return encoded[0] === Number(op)
}

export function littleEndian(value: number, length: number): number[] {
  return Array.from({ length }, (_, index) => (value >>> (8 * index)) & 0xff)
}

/** The time that is left, as the board takes it: 0 is for good, so a time that is up is 1 ms. */
export function timeLeft(untilMs: number | undefined, nowMs: number): number[] {
  return littleEndian(untilMs === undefined ? 0 : Math.max(1, Math.ceil(untilMs - nowMs)), 4)
}

/** A hold returns the board to its own screens after a time. With no time, this cancels the hold. */
export function holdOperation(untilMs: number | undefined, nowMs: number): EncodedOp {
  return operation(Op.Hold, ...timeLeft(untilMs, nowMs))
}

export function readOperations(script: Uint8Array): EncodedOp[] {
  const operations: EncodedOp[] = []
  for (let at = 0; at < script.length; at += 2 + script[at + 1]) {
    operations.push([...script.subarray(at, at + 2 + script[at + 1])])
  }
  return operations
}

/** At least one update, and few. Each starts by repeating the Hold, Alert and Select that are in force. */
export function packUpdates(operations: readonly EncodedOp[]): Uint8Array[] {
  const updates: number[][] = [[]]
  // A hold can expire between two updates, and the second would then stay on the screen for ever.
  let lead: EncodedOp = []
  let select: EncodedOp = []
  operations.forEach((encoded, index) => {
    const last = updates.at(-1)!
    const isAlert = isOp(encoded, Op.Alert)
    const startsUpdate = isAlert || encoded === NEXT_UPDATE
    if (startsUpdate) lead = []
    if (startsUpdate || isOp(encoded, Op.Select)) select = []
    const fits = !startsUpdate && last.length + bytesThatBelongTogether(operations, index) <= UPDATE_BYTES
    if (fits || last.length === 0) last.push(...encoded)
    else updates.push([...lead, ...select, ...encoded])
    if (isAlert) lead = operation(Op.Alert)
    else if (isOp(encoded, Op.Hold)) lead = encoded
    else if (isOp(encoded, Op.Select)) select = encoded
  })
  return updates.map((bytes) => Uint8Array.from(bytes))
}

/** The firmware hides a glyph swap only within one update, so what follows a Select starts a new one if need be. */
function bytesThatBelongTogether(operations: readonly EncodedOp[], index: number): number {
  let bytes = operations[index].length
  if (!isOp(operations[index], Op.Select)) return bytes
  for (const encoded of operations.slice(index + 1)) {
    if (isOp(encoded, Op.Select) || isOp(encoded, Op.Marquee)) break
    bytes += encoded.length
  }
  return bytes
}
