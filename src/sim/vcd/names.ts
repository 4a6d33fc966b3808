import { refuse } from "../../host/errors.js"
import { lineNames, type LineName } from "../model/lines.js"
import { quoted } from "./words.js"

/** The capture's name for each line that has an unusual one. `data` is a vector of 4 or 8 bits. */
export type SignalMap = Partial<Record<LineName | "data", string>>

/** What a name says that a signal is: a control line, the data bus, or with `bit` one line of that. */
export interface Meaning {
  role: "rs" | "rw" | "e" | "e2" | "data"
  bit?: number
  /** Shared by the lines of one bus. */
  stem: string
  /** Lower is surer: `LCD_D4`, then `DB4`, then `D4`, which is also an analyser's default. */
  doubt: number
}

const ROLES: [Meaning["role"], RegExp][] = [
  ["rs", /^(rs|regsel|registerselect)$/],
  ["rw", /^(rw|rnw|rwn|readwrite)$/],
  ["e", /^(e|en|ena|enable)$/],
  ["data", /^(d|db|dat|data|bus|databus)$/],
]

export function meaningOf(name: string): Meaning | undefined {
  const match = /^(lcd|hd44780|)([a-z]+)([0-7]?)$/.exec(name.toLowerCase().replace(/[^a-z0-9]/g, ""))
  if (!match) return undefined
  const [, prefix, word, digit] = match
  const role = ROLES.find(([, pattern]) => pattern.test(word))?.[0]
  const [stem, doubt] = [prefix + word, prefix ? 0 : word === "d" ? 2 : 1]
  // Beside a plain E, an E1 is more likely some other signal.
  if (role === "e" && digit === "1") return { role, stem, doubt: doubt + 2 }
  if (role === "e" && digit === "2") return { role: "e2", stem, doubt }
  if (!role || (digit && role !== "data")) return undefined
  return { role, bit: digit ? Number(digit) : undefined, stem, doubt }
}

/** Reads `rs=D0,e=D1`, where the lines go by any of their usual names. */
export function parseSignalMap(text: string): SignalMap {
  const map: SignalMap = {}
  for (const entry of text.split(",").filter((part) => part.trim() !== "")) {
    const [key, ...rest] = entry.split("=")
    const meaning = meaningOf(key)
    const signal = rest.join("=").trim()
    if (!meaning || signal === "") {
      const keys = [...lineNames.filter((name) => name !== "e2"), "data"].join(", ")
      refuse(`--map: ${quoted(entry)} is not LINE=SIGNAL. The lines are ${keys}. A 40x4 also has e2.`)
    }
    map[meaning.bit === undefined ? meaning.role : lineNames[meaning.bit]] = signal
  }
  return map
}
