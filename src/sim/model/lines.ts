/** The module's signal pins. A set of levels is a number with a bit for each, so DB0-7 are its low byte. */
export const Line = {
  d0: 0,
  d1: 1,
  d2: 2,
  d3: 3,
  d4: 4,
  d5: 5,
  d6: 6,
  d7: 7,
  rs: 8,
  rw: 9,
  e: 10,
  e2: 11,
} as const
export type Line = (typeof Line)[keyof typeof Line]
export type LineName = keyof typeof Line
export type LogicLevel = 0 | 1

/** Indexed by `Line`. */
export const lineNames = Object.keys(Line) as readonly LineName[]
export const allLines: readonly Line[] = Object.values(Line)

export const LOW_NIBBLE = 0x0f
export const HIGH_NIBBLE = 0xf0
export const DATA = 0xff
export const RS = 1 << Line.rs
export const RW = 1 << Line.rw
/** The enable of each controller. Only a 40x4 has the second. */
export const ENABLE_LINES = [Line.e, Line.e2] as const
export const ENABLES = (1 << Line.e) | (1 << Line.e2)

export function levelOf(levels: number, line: Line): LogicLevel {
  return ((levels >> line) & 1) as LogicLevel
}
