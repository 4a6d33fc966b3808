import type { DisplayInfo } from "../../host/index.js"

export type Size = Pick<DisplayInfo, "columns" | "rows">

/** A Matrix Orbital part. lcd4linux has no setting for the size, and takes it from the name or the code. */
export interface Model extends Size {
  name: string
  code: number
}

/** The smallest first. */
const MODELS: readonly Model[] = [
  { name: "LCD0821", code: 0x01, columns: 8, rows: 2 },
  { name: "LK162-12", code: 0x34, columns: 16, rows: 2 },
  { name: "LK202-25", code: 0x08, columns: 20, rows: 2 },
  { name: "LCD1641", code: 0x04, columns: 16, rows: 4 },
  { name: "LK204-25", code: 0x09, columns: 20, rows: 4 },
  { name: "LK402-12", code: 0x33, columns: 40, rows: 2 },
  { name: "LK404-55", code: 0x0a, columns: 40, rows: 4 },
]

/** The smallest that reaches every cell. None is 24x2, none has one row, and none is over 40 wide. */
export function modelFor({ columns, rows }: Size): Model {
  const width = Math.min(columns, MODELS.at(-1)!.columns)
  return MODELS.find((model) => model.columns >= width && model.rows >= rows)!
}
