import { join } from "node:path"

const folder = process.env.NIBBLE_LCD_SHARED

/** Options for a test that reads the reference traces and captures, which are kept outside the repository. */
export const needsSharedFiles: { skip: string | false } = {
  skip: !folder && "needs NIBBLE_LCD_SHARED, the folder of reference traces and captures",
}

export function sharedPath(...parts: string[]): string {
  if (!folder) throw new Error("NIBBLE_LCD_SHARED is unset: give this test the options needsSharedFiles")
  return join(folder, ...parts)
}
