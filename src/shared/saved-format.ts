// A saved screen in the runtime's Settings service. docs/protocol.md describes it.

export const SAVED_VERSION = 1
export const SAVED_HEADER_KEY = "nlcd"
/** A value of 231 bytes aborts the runtime. */
export const SAVED_CHUNK_BYTES = 180
export const MAX_SAVED_CHUNKS = 6

export enum SavedHeader {
  Version = 0,
  Bank = 1,
  Length = 2,
  Sum = 4,
  SumOfSums = 6,
  Bytes = 8,
}

/** There are two banks, so that a save which is cut off leaves the earlier screen whole. */
export function savedChunkKey(bank: number, chunk: number): string {
  return `${SAVED_HEADER_KEY}.${bank}.${chunk}`
}

/** Adler-32, as its two halves. */
export function checksum(bytes: { readonly length: number; readonly [index: number]: number }): number[] {
  let sum = 1
  let sumOfSums = 0
  for (let at = 0; at < bytes.length; at++) {
    sum = (sum + bytes[at]) % 65521
    sumOfSums = (sumOfSums + sum) % 65521
  }
  return [sum, sumOfSums]
}
