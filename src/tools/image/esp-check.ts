import { createHash } from "node:crypto"
import type { Chip } from "../../host/config/types.js"

const MAGIC = 0xe9
const HEADER = { segmentCountAt: 1, chipAt: 12, hasDigestAt: 23, bytes: 24 }
const SEGMENT_HEADER = { lengthAt: 4, bytes: 8 }
const CHECKSUM_SEED = 0xef
const DIGEST_BYTES = 32
const CHIP_IDS: Partial<Record<Chip, number>> = { esp32: 0, esp32s2: 2, esp32c3: 5, esp32s3: 9 }
const NOT_WHOLE = "it is not a whole ESP32 image"

/**
 * Checks a boot loader or an application as the chip will. It is a header, then segments, then a checksum that ends
 * a 16-byte row, and perhaps a SHA-256 of all that.
 */
export function faultInEspImage(image: Buffer, chip: Chip): string | undefined {
  if (image[0] !== MAGIC) return NOT_WHOLE
  let at = HEADER.bytes
  let checksum = CHECKSUM_SEED
  for (let segment = 0; segment < image[HEADER.segmentCountAt]; segment++) {
    const start = at + SEGMENT_HEADER.bytes
    if (start > image.length) return NOT_WHOLE
    at = start + image.readUInt32LE(at + SEGMENT_HEADER.lengthAt)
    for (const byte of image.subarray(start, at)) checksum ^= byte
  }
  const end = at - (at % 16) + 16
  const digestBytes = image[HEADER.hasDigestAt] === 1 ? DIGEST_BYTES : 0
  if (end + digestBytes > image.length) return NOT_WHOLE
  if (image.readUInt16LE(HEADER.chipAt) !== CHIP_IDS[chip]) return `it is not for an ${chip}`
  const digest = createHash("sha256").update(image.subarray(0, end)).digest().subarray(0, digestBytes)
  const isSound = image[end - 1] === checksum && digest.equals(image.subarray(end, end + digestBytes))
  return isSound ? undefined : "it is damaged, and fails its own checksum"
}
