import { SPELLINGS } from "./shapes.generated.js"

/** Text in which one code point is one cell: what the build has found a spelling for is replaced by it. */
export function respelled(text: string): string {
  if (!SPELLINGS || Buffer.from(text).length === text.length) return text
  for (let entry = 0; entry < SPELLINGS.length;) {
    const middle = SPELLINGS.indexOf("\t", entry)
    const end = SPELLINGS.indexOf("\n", middle)
    const from = SPELLINGS.slice(entry, middle)
    for (let at = text.indexOf(from); at >= 0; at = text.indexOf(from, at + end - middle - 1))
      text = text.slice(0, at) + SPELLINGS.slice(middle + 1, end) + text.slice(at + from.length)
    entry = end + 1
  }
  return text
}
