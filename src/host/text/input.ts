import { TextDecoder } from "node:util"
import { LcdError, refuse } from "../errors.js"
import { quote } from "./arguments.js"

export const MAX_INPUT_BYTES = 1024 * 1024
const TOO_LONG = "The input is over the limit of 1 MiB. To follow a stream, use lcd tail."

export interface InputOptions {
  /** A label of the WHATWG Encoding Standard. A byte-order mark overrules it. Default: UTF-8. */
  encoding?: string
}

/** UTF-32 comes first because its little-endian mark starts with that of UTF-16. */
const MARKS = [
  { encoding: "utf-32", bytes: [0xff, 0xfe, 0, 0] },
  { encoding: "utf-32", bytes: [0, 0, 0xfe, 0xff] },
  { encoding: "utf-16le", bytes: [0xff, 0xfe] },
  { encoding: "utf-16be", bytes: [0xfe, 0xff] },
  { encoding: "utf-8", bytes: [0xef, 0xbb, 0xbf] },
]

const EXAMPLES = "windows-1252, iso-8859-2, koi8-r, shift_jis or utf-16le"

/**
 * Decodes a stream whose reads may end anywhere, even inside a character or the byte-order mark. Bytes that are not
 * in its encoding are refused. With `onWarning` they become `?` instead, and the first of them is reported.
 */
export class InputDecoder {
  private decoder: TextDecoder
  /** The first bytes, for as long as they could still become a mark. */
  private head: Uint8Array | undefined = new Uint8Array()
  private marked = false
  /** Finds the first bad bytes, which `decoder` cannot tell from a U+FFFD that was sent. */
  private checker: TextDecoder | undefined

  constructor(
    encoding = "utf-8",
    private readonly onWarning?: (message: string) => void,
  ) {
    this.decoder = decoderFor(encoding, false)
    this.checker = decoderFor(encoding, true)
  }

  push(bytes: Uint8Array): string {
    return this.decode(bytes, false)
  }

  end(): string {
    return this.decode(new Uint8Array(), true)
  }

  private decode(bytes: Uint8Array, last: boolean): string {
    if (this.head) {
      const head = Buffer.concat([this.head, bytes])
      const possible = MARKS.filter((mark) =>
        mark.bytes.every((byte, at) => at >= head.length || head[at] === byte),
      )
      const complete = possible.find((mark) => mark.bytes.length <= head.length)
      this.head = !last && possible[0] !== complete ? head : undefined
      if (this.head) return ""
      if (complete) this.follow(complete.encoding)
      bytes = head
    }
    try {
      if (this.checker) decodeWith(this.checker, bytes, last)
    } catch {
      const name = this.decoder.encoding.toUpperCase()
      this.reject(
        this.marked
          ? `The input starts as ${name}, but is damaged or cut short.`
          : `The input has bytes that are not ${name}. Name its encoding with --encoding, such as ${EXAMPLES}.`,
      )
    }
    const text = decodeWith(this.decoder, bytes, last)
    return this.onWarning ? text.replaceAll("\ufffd", "?") : text
  }

  private follow(encoding: string): void {
    if (encoding === "utf-32") return this.reject("The input is UTF-32. Convert it to UTF-8.")
    this.decoder = decoderFor(encoding, false)
    this.checker = decoderFor(encoding, true)
    this.marked = true
  }

  private reject(message: string): void {
    if (!this.onWarning) throw new LcdError("bad-input", message)
    this.checker = undefined
    this.onWarning(`${message} What cannot be read shows as "?".`)
  }
}

/** Always as a stream: Node 20's shortcut for whole buffers reads windows-1252 as Latin-1, and loses €. */
function decodeWith(decoder: TextDecoder, bytes: Uint8Array, last: boolean): string {
  const text = decoder.decode(bytes, { stream: true })
  return last ? text + decoder.decode() : text
}

function decoderFor(encoding: string, fatal: boolean): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal })
  } catch {
    return refuse(`--encoding: ${quote(encoding)} is not known. Try a name such as ${EXAMPLES}.`)
  }
}

/** All of a stream's text. Past the size limit it stops reading at once. */
export async function readInput(
  stream: AsyncIterable<Uint8Array | string>,
  options: InputOptions = {},
): Promise<string> {
  const decoder = new InputDecoder(options.encoding)
  let text = ""
  let size = 0
  for await (const chunk of stream) {
    size += Buffer.byteLength(chunk)
    if (size > MAX_INPUT_BYTES) throw new LcdError("bad-input", TOO_LONG)
    text += typeof chunk === "string" ? chunk : decoder.push(chunk)
  }
  return text + decoder.end()
}
