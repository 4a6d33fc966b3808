import { LcdError, type LcdErrorCode, refuse } from "../errors.js"

// Plain JSON would turn NaN and undefined into null, and a holder would then judge an argument differently.
// node:v8's format keeps them, but one version of Node cannot always read another's.

type Packed =
  | string
  | number
  | boolean
  | null
  | ["undefined"]
  | ["number" | "bytes", string]
  | ["list", Packed[]]
  | ["object", [string, Packed][]]
  | ["error", string, LcdErrorCode | null]

const MAX_DEPTH = 16

/** One line of text. */
export function encode(value: unknown): string {
  return JSON.stringify(pack(value, 0))
}

export function decode(line: string): unknown {
  return unpack(JSON.parse(line) as Packed)
}

function pack(value: unknown, depth: number): Packed {
  if (value === undefined) return ["undefined"]
  if (value === null || typeof value === "string" || typeof value === "boolean") return value
  if (typeof value === "number") return Number.isFinite(value) ? value : ["number", String(value)]
  if (typeof value !== "object") refuse(`A display takes text, numbers and lists, not a ${typeof value}.`)
  if (depth > MAX_DEPTH) refuse("An argument is nested too deeply, or contains itself.")
  if (value instanceof Uint8Array) return ["bytes", Buffer.from(value).toString("base64")]
  if (value instanceof Error) return ["error", value.message, value instanceof LcdError ? value.code : null]
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return ["list", Array.from(value as unknown[], (item) => pack(item, depth + 1))]
  }
  return ["object", Object.entries(value).map(([key, item]) => [key, pack(item, depth + 1)])]
}

function unpack(packed: Packed): unknown {
  if (!Array.isArray(packed)) return packed
  switch (packed[0]) {
    case "undefined":
      return undefined
    case "number":
      return Number(packed[1])
    case "bytes":
      return Uint8Array.from(Buffer.from(packed[1], "base64"))
    case "list":
      return packed[1].map(unpack)
    case "object":
      return Object.fromEntries(packed[1].map(([key, item]) => [key, unpack(item)]))
    case "error":
      return packed[2] ? new LcdError(packed[2], packed[1]) : new Error(packed[1])
  }
}
