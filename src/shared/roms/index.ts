export type RomName = "A00" | "A02" | "0B"
