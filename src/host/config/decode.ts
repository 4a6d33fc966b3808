import { isUtf8 } from "node:buffer"
import { refuseConfig } from "./field.js"

export const MAX_CONFIG_BYTES = 256 * 1024

const LINE_FEED = 0x0a

/** The text of a file in UTF-8 or UTF-16, without its byte-order mark. */
export function decodeConfig(bytes: Uint8Array, source: string): string {
  const refuse = (problem: string): never => refuseConfig(source, problem)
  if (bytes.length > MAX_CONFIG_BYTES) {
    refuse(
      `larger than the ${MAX_CONFIG_BYTES / 1024} KiB that a configuration may be. Is it the right file?`,
    )
  }
  const encoding = detectEncoding(bytes)
  if (encoding === "utf-32") refuse("the file is UTF-32, or not text. Save it as UTF-8.")
  try {
    // Two tools in a row can each add a mark.
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/^\uFEFF+/, "")
  } catch {
    if (encoding !== "utf-8")
      return refuse("the file starts as UTF-16 but is cut short or damaged. Save it as UTF-8.")
    return refuse(
      `line ${firstLineNotUtf8(bytes)} has bytes that are not UTF-8, perhaps from a code page such as ` +
        "Windows-1252. Save the file as UTF-8.",
    )
  }
}

/** JSON starts with an ASCII character, so even without a mark its zero bytes tell the encoding. */
function detectEncoding([first, second, third, fourth]: Uint8Array): string {
  const littleEndian = (first === 0xff && second === 0xfe) || second === 0
  if (littleEndian) return first === 0 || (third === 0 && fourth === 0) ? "utf-32" : "utf-16le"
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8"
}

function firstLineNotUtf8(bytes: Uint8Array): number {
  for (let line = 1, start = 0; ; line++) {
    const end = bytes.indexOf(LINE_FEED, start)
    if (end < 0 || !isUtf8(bytes.subarray(start, end))) return line
    start = end + 1
  }
}
