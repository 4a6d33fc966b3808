export const UF2_PAYLOAD_BYTES = 256

const BLOCK_BYTES = 512
const WORD_AT = { flags: 8, address: 12, payloadBytes: 16, number: 20, count: 24, family: 28 }
const MAGIC_WORDS = [
  [0, 0x0a324655],
  [4, 0x9e5d5157],
  [508, 0x0ab16f30],
]
const NOT_FOR_FLASH = 0x0001
const HAS_FAMILY = 0x2000
const RP2040_FAMILY = 0xe48bff56
const FLASH = { start: 0x10000000, end: 0x11000000 }
const NOT_WHOLE = "it is not a whole UF2 file"

/** The RP2040's boot ROM skips a block that it does not like without a word, and then waits for it for ever. */
export function faultInUf2(file: Buffer): string | undefined {
  const count = file.length / BLOCK_BYTES
  if (!Number.isInteger(count) || count === 0) return NOT_WHOLE
  const addresses = new Set<number>()
  const numbers = new Set<number>()
  for (let start = 0; start < file.length; start += BLOCK_BYTES) {
    const word = (at: number): number => file.readUInt32LE(start + at)
    if (MAGIC_WORDS.some(([at, magic]) => word(at) !== magic) || word(WORD_AT.count) !== count)
      return NOT_WHOLE
    const flags = word(WORD_AT.flags) & (HAS_FAMILY | NOT_FOR_FLASH)
    if (flags !== HAS_FAMILY || word(WORD_AT.family) !== RP2040_FAMILY) return "it is not for an RP2040"
    const address = word(WORD_AT.address)
    const isInFlash = address >= FLASH.start && address < FLASH.end && address % UF2_PAYLOAD_BYTES === 0
    if (!isInFlash || word(WORD_AT.payloadBytes) !== UF2_PAYLOAD_BYTES) return "it is damaged"
    addresses.add(address)
    if (word(WORD_AT.number) < count) numbers.add(word(WORD_AT.number))
  }
  return numbers.size === count && addresses.size === count && addresses.has(FLASH.start)
    ? undefined
    : NOT_WHOLE
}
