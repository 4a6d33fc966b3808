import { LcdError } from "../../host/errors.js"

/** Each is far above real use. They bound the memory, and the wait for a refusal. */
export const CAPTURE_LIMITS = {
  bytes: 4 * 2 ** 30,
  headerCharacters: 8 * 2 ** 20,
  wordCharacters: 64 * 2 ** 10,
  /** Beyond 104 days a double no longer holds every nanosecond. */
  days: 100,
} as const

export function checkCaptureSize(bytes: number, source: string): void {
  if (bytes <= CAPTURE_LIMITS.bytes) return
  const limit = `${CAPTURE_LIMITS.bytes / 2 ** 30} GiB`
  throw new LcdError(
    "bad-input",
    `${source}: larger than the ${limit} that a capture may be. Export a shorter stretch, or only the display's lines.`,
  )
}
