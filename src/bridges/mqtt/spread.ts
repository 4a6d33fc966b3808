import { type DisplayInfo, fits, type Overflow } from "../../host/index.js"

/**
 * Deals lines out to the rows so that all of them can be seen. Lines that have no row join the last one, which scrolls.
 * A single line fills the upper rows first.
 */
export function spread(lines: readonly string[], info: DisplayInfo): string[] {
  const last = info.rows - 1
  if (lines.length > 1) {
    return lines.length > info.rows ? [...lines.slice(0, last), joinLines(lines.slice(last))] : [...lines]
  }
  const deal = (overflow: Overflow): string[] => {
    const rows: string[] = []
    let rest = lines[0]
    while (rows.length < last) {
      const start = fittingStart(rest, info, overflow)
      // A word that is cut goes to the next row, unless it is the only one.
      const row = /^\S/.test(rest.slice(start.length)) ? start.replace(/(?<=\S) +\S*$/, "") : start
      rows.push(row)
      rest = rest.slice(row.length).trimStart()
    }
    return [...rows, rest]
  }
  const rows = deal("cut")
  return fits(rows[last], info, "scroll") ? rows : deal("scroll")
}

export function joinLines(lines: readonly string[]): string {
  return lines.filter(Boolean).join(" ")
}

/** As much of a line as one row holds, standing ("cut") or as a marquee ("scroll"). */
export function fittingStart(line: string, info: DisplayInfo, overflow: Overflow): string {
  if (fits(line, info, overflow)) return line
  const characters = Array.from(new Intl.Segmenter().segment(line), ({ segment }) => segment)
  let [enough, tooMany] = [0, characters.length]
  while (tooMany - enough > 1) {
    const count = (enough + tooMany) >> 1
    if (fits(characters.slice(0, count).join(""), info, overflow)) enough = count
    else tooMany = count
  }
  return characters.slice(0, enough).join("")
}
