import { A00_TABLE } from "./a00.js"
import { A02_TABLE } from "./a02.js"
import { ASCII_LOOK_ALIKES } from "./ascii-look-alikes.js"
import { CYRILLIC_TABLE } from "./cyrillic.js"
import { ST7066U_0B_TABLE } from "./st7066u-0b.js"

/** "ascii" is for an unknown ROM: it has only the codes on which all the others agree. */
export type RomName = "A00" | "A02" | "0B" | "cyrillic" | "ascii"

export interface Rom {
  /**
   * Entries of a space, a code as two upper-case hex digits, and the non-ASCII code points that show as that
   * code, the true one first. Where a code point occurs twice, its first entry counts.
   */
  table: string
  /** Printable ASCII is its own code, except for these. */
  missingAscii: string
}

export function romByName(name: RomName): Rom {
  if (name === "A02") return { table: A02_TABLE, missingAscii: "" }
  if (name === "0B") return { table: ST7066U_0B_TABLE, missingAscii: "" }
  if (name === "cyrillic") return { table: CYRILLIC_TABLE, missingAscii: "\\{|}~" }
  if (name === "ascii") return { table: ASCII_LOOK_ALIKES, missingAscii: "\\{|}~" }
  return { table: A00_TABLE, missingAscii: "\\~" }
}
