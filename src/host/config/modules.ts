import { Field, printable } from "./field.js"
import { type Label, readLabel } from "./label.js"
import type { GlassColours, ModuleProfile } from "./types.js"

const MAX_STEM_CHARACTERS = 30

/** The last group of a Winstar part number starts with its font, as in WH1602B-YYK-CTK. */
const WINSTAR_CYRILLIC = /^WH\w+-[A-Z]{3,4}-CT/

const YELLOW_GREEN: GlassColours = { lit: "#b4d335", unlit: "#7d8f4a", pixel: "#1c2a12", negative: false }

const NEWHAVEN_PARTS: ModuleProfile[] = [
  {
    name: "NHD-0224WH-ATDI-JT",
    columns: 24,
    rows: 2,
    // Revision 2 asks for 0.5 V and revision 7 for 0.65 V; this is within the limits of both.
    contrastVolts: 0.6,
    backlight: { volts: 3.5, milliamps: 32 },
    colours: { lit: "#14161f", unlit: "#08090c", pixel: "#f2f6ff", negative: true },
    part: { supplyVolts: [4.5, 5.5], dualRowHeader: true },
  },
  {
    name: "NHD-0224BZ1-FSW-FBW",
    columns: 24,
    rows: 2,
    contrastVolts: 0.5,
    backlight: { volts: 5, milliamps: 30 },
    colours: { lit: "#e9f0f5", unlit: "#a3aba6", pixel: "#15181d", negative: false },
    part: { supplyVolts: [4.8, 5.2] },
  },
  {
    name: "NHD-0220GZ-FL-GBW",
    columns: 20,
    rows: 2,
    contrastVolts: 0.5,
    backlight: { volts: 5, milliamps: 130 },
    colours: { lit: "#b9d24a", unlit: "#9aa39a", pixel: "#1b2440", negative: false },
    part: { supplyVolts: [4.7, 5.3] },
  },
  {
    name: "NHD-0208BZ-RN-YBW",
    columns: 8,
    rows: 2,
    contrastVolts: 0.6,
    colours: { lit: "#a3b553", unlit: "#a3b553", pixel: "#1c2a12", negative: false },
    part: { supplyVolts: [4.8, 5.2] },
  },
]

function plainSize(columns: number, rows: number): ModuleProfile {
  return {
    name: `${columns}x${rows}`,
    columns,
    rows,
    contrastVolts: 0.5,
    // Assumes a bare white LED, so that the calculated resistor is safe on any module.
    backlight: { volts: 3, milliamps: 15 },
    colours: YELLOW_GREEN,
  }
}

/** The parts with known figures, and the usual sizes. Any other name is read as a label. */
export const modules: readonly ModuleProfile[] = [
  ...NEWHAVEN_PARTS,
  plainSize(8, 1),
  plainSize(8, 2),
  plainSize(16, 1),
  { ...plainSize(16, 1), name: "16x1-split", split: true },
  plainSize(16, 2),
  plainSize(16, 4),
  plainSize(20, 2),
  plainSize(20, 4),
  plainSize(24, 2),
  plainSize(40, 2),
  plainSize(40, 4),
]

/** `source` is what an error names, such as the flag that gave the name. */
export function findModule(name: string, source = "module"): ModuleProfile {
  return readModule(new Field(name, source))
}

export function readModule(field: Field): ModuleProfile {
  const wanted = spellingKey(field.folded ?? "")
  const names = modules.map((module) => module.name)
  const listed = (key: string): ModuleProfile | undefined =>
    modules.find((module) => spellingKey(module.name) === key)
  if (!wanted) field.unknown("module", names)
  const refuse = (reason: string): never =>
    field.fail(`"${printable(field.text())}" is not a known module. ${reason}`)
  const module = listed(wanted) ?? labelledModule(readLabel(field.folded!, refuse))
  return listed(spellingKey(module.name)) ?? module
}

/** Its name reads back as the same module, and is short and plain enough for the firmware's Hello. */
function labelledModule({
  columns,
  rows,
  split,
  partNumber,
  isLowVoltage,
  hasBackpack,
}: Label): ModuleProfile {
  const plain = plainSize(columns, rows)
  const stem = partNumber?.slice(0, MAX_STEM_CHARACTERS) ?? (split ? `${plain.name}-split` : plain.name)
  const supply = isLowVoltage && !/33V|3V3/.test(stem) ? "-3V3" : ""
  return {
    ...plain,
    name: `${stem}${supply}${hasBackpack ? "-I2C" : ""}`,
    ...(split && { split }),
    // The screen needs about 3 V between the supply and V0.
    ...(isLowVoltage && { logicVolts: 3.3, contrastVolts: 0.2 }),
    ...(hasBackpack && { hasBackpack }),
    ...(WINSTAR_CYRILLIC.test(stem) && { rom: "cyrillic" }),
  }
}

/** Part numbers get pasted from PDFs and shop pages, with their dashes and spaces. */
function spellingKey(name: string): string {
  return (
    name
      .toLowerCase()
      .replace(/[\s#_:()\u2010-\u2015-]/g, "")
      .replace(/[×*]/g, "x")
      // Newhaven and others write the rows first.
      .replace(/^([124])x(8|\d\d)$/, "$2x$1")
      .replace(/^16x1(wiredas|as)?8x2$/, "16x1split")
  )
}
