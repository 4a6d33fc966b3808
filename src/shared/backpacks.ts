export type BackpackType = "pcf8574" | "lcm1602" | "mjkdz" | "mcp23008"

/** Which bit of the expander's port drives each of the module's lines. */
export interface BackpackLayout {
  chip: "PCF8574" | "MCP23008"
  rs: number
  e: number
  /** DB4. DB5 to DB7 are the next three bits. */
  firstData: number
  backlight: number
  backlightActiveLow: boolean
}

export function backpackLayout(type: BackpackType): BackpackLayout {
  const chip = type === "mcp23008" ? "MCP23008" : "PCF8574"
  if (type === "mcp23008") return { chip, rs: 1, e: 2, firstData: 3, backlight: 7, backlightActiveLow: false }
  if (type === "mjkdz") return { chip, rs: 6, e: 4, firstData: 0, backlight: 7, backlightActiveLow: true }
  return { chip, rs: 0, e: 2, firstData: 4, backlight: 3, backlightActiveLow: type === "lcm1602" }
}
