import type { Geometry } from "../../shared/geometry.js"

/** What a module's label or shop title says. */
export interface Label extends Geometry {
  /** A Newhaven or Winstar part number. */
  partNumber?: string
  isLowVoltage: boolean
  hasBackpack: boolean
}

type Size = [columns: number, rows: number]

const OLED = "It is an OLED, whose controller needs another start-up than an HD44780, and is not supported."
const GRAPHIC = "It is a graphic module, which has pixels and no HD44780, and is not supported."
const SERIAL =
  "It is a serial module, whose own chip takes other commands than an HD44780, and is not supported."
const CHIP_ON_GLASS =
  "It is a chip-on-glass module, with a serial or graphic controller, and is not supported."
const VFD = "It is a vacuum fluorescent display, not an LCD, and is not supported."
const HOW_TO_NAME = "Give the name on its label, or its columns and rows, as in 20x4."

/** Tried in order, on a label in capitals whose words are joined by dashes. */
const UNSUPPORTED: [pattern: RegExp, reason: string][] = [
  [/OLED|\b(WE[AGHO]|RE[CG]|MC[DO]B|SO)-?\d{4}|\b(SSD1[36]\d\d|SH110\d|WS0010|US2066)/, OLED],
  [/\b(NHD)?0\d{3}-?([A-Z]Z|[ACM])W/, OLED],
  [/\bNHD-?C-?\d|\b(COG|MCCOG|DOG[MSL]|WO|AQM|ERC)(\b|\d)|\bST703[26]/, CHIP_ON_GLASS],
  [/\b(NHD)?0\d{3}-?[A-Z]3Z|\bWH-?1602B[13]\b|SERLCD|\b(UART|RS-?232|RW1063|AIP31068)/, SERIAL],
  // These have I²C in their controller, which is not the same as a backpack.
  [/\b(GROVE|JHD-?(1313|1802|1804)|DFR0(464|55[4-7])|ACM1602NI)|WAVESHARE.*RGB/, SERIAL],
  [/\b(CFA-?63\d|[LV]K-?(162|20[24]|40[24]))/, SERIAL],
  // Shops call a module with a backpack "serial" too.
  [/^(?!.*(I2C|IIC|TWI|BACKPACK)).*\b(SERIAL|SPI)\b/, SERIAL],
  [/\b(VFD\b|CU\d{5}|M0\d{3}[MS]D)/, VFD],
  [/\bNHD-?[1-9]|\bW[FG]-?\d|GRAPHIC|TFT|GLCD|E-?(PAPER|INK)\b|NOKIA/, GRAPHIC],
  [/\b(ST7920|ST756\d|ST77\d\d|KS010[78]|T6963|PCD8544|ILI9\d{3})/, GRAPHIC],
  [/(?<!\d)((84|96|1\d\d|2[45]\d|320|480)X?(32|48|64|80|128|160|240|320))(?!\d)/, GRAPHIC],
]

/** The widths in which modules are made. Other digits in a name are a model or a chip, not a size. */
const WIDTHS = "06|08|10|12|16|20|24|32|40"
const SIZE_IN_WORDS = /(?<![\d.])(?!5-?X-?(?:7|8|10|11)\b|0X)(\d{1,3})-?(?:X|BY)-?(\d{1,3})(?![\d.])/g
const COLUMNS_FIRST = new RegExp(
  `(?<![\\d.])(${WIDTHS})0([124])(?!\\d)|(?<=[A-Z]|^)(16|20|24|40)([124])(?=[A-Z]|$)|-(16|20|24|40)([124])[A-Z]\\b`,
  "g",
)
const ROWS_FIRST = new RegExp(
  `(?<![\\d.])0([124])(${WIDTHS})(?!\\d)|\\b(?:M[CD]|BT|BTHQ)-?([124])(${WIDTHS})\\d\\d`,
  "g",
)
/** Part numbers of Optrex and its followers, of Vishay and Lumex, and of MELT. */
const MAKERS_SIZES = [
  new RegExp(`\\b(?:DMC|DEM|HDM|MDLS?)-?(${WIDTHS})([124])\\d\\d`, "g"),
  new RegExp(`(?<=[A-Z]-?0)(${WIDTHS})(?:[A-Z]0)?0([124])(?!\\d)`, "g"),
  new RegExp(`(?:^|\\bMT)-?(${WIDTHS})S([124])`, "g"),
]
/** Hitachi's names tell no size, and live on in simulators and textbooks. */
const HITACHI: Record<string, Size> = {
  LM016: [16, 2],
  LM017: [32, 2],
  LM018: [40, 2],
  LM032: [20, 2],
  LM041: [16, 4],
  LM044: [20, 4],
}
const COLUMNS_IN_WORDS = /(?<![\d.])(\d\d?)-?(?:CHAR|COL|ZEICHEN|CARACT)/
const ROWS_IN_WORDS = /(?<![\d.])([124])-?(?:LINE|ROW|ZEILE|LIGNE)|(?:CHARS?|CHARACTERS?)-X-?([124])\b/
/** Millimetres, and what a title says that the module lacks. */
const BESIDE_THE_POINT =
  /[\d.]+(-?(MM)?-?X-?[\d.]+)+-?MM\b|\b(NO|NOT|NON|WITHOUT|OHNE)(-(I2C|IIC|TWI|SERIAL|BACKPACK))+/g
const NEWHAVEN = /\bNHD-?(0\d)(\d\d)(.*)/
const WINSTAR = /\bWH-?(\d\d)(0\d)(?!\d)(.*)/
/** What follows the size in a part number. None of it is dropped, or a variant would pass for a known part. */
const PART_ENDING = /^[A-Z\d]*(-(?!LCD|LCM|DISPLAY|MODULE|CHARACTER|I2C|IIC|\d+X\d)[A-Z\d]+(?![\w.]))*/

/** Calls `refuse` with the reason, for a module that is not supported or whose size the text does not give. */
export function readLabel(written: string, refuse: (reason: string) => never): Label {
  const text = written
    .toUpperCase()
    .replace(/[×*ХΧ]/g, "X")
    .replace(/(\d),(\d)/g, "$1.$2")
    .replace(/[^A-Z\d.]+/g, "-")
    .replace(BESIDE_THE_POINT, "")
  const unsupported = UNSUPPORTED.find(([pattern]) => pattern.test(text))
  if (unsupported) refuse(`${unsupported[1]} Use an HD44780-compatible character LCD.`)

  const part = readPartNumber(text)
  const sizes = part ? [part.size] : sizesIn(text)
  if (sizes.length === 0) refuse(HOW_TO_NAME)
  if (new Set(sizes.map(String)).size > 1) refuse("It has several sizes. Give only that of your module.")
  const [[columns, rows]] = sizes
  if (!isDrivable(columns, rows)) {
    refuse("One controller drives 1, 2 or 4 rows and at most 80 characters, and a 40x4 has two.")
  }

  const isLowVoltage = /(?<![\d.])(33V|3V3|3\.3-?V|3(\.0)?V\b)|[A-Z]33V/.test(text)
  if (isLowVoltage && /(?<![\d.])5(\.0)?-?V/.test(text)) {
    refuse("It has both 3.3 V and 5 V. Give only the supply of your module.")
  }
  // Both makers wire their 16x1 as 8x2.
  const split = rows === 1 && columns % 2 === 0 && (/SPLIT/.test(text) || (!!part && columns === 16))
  return {
    columns,
    rows,
    ...(split && { split }),
    partNumber: part?.name,
    isLowVoltage,
    hasBackpack: /I2C|IIC|\bTWI\b|BACKPACK|PCF8574/.test(text),
  }
}

function readPartNumber(text: string): { name: string; size: Size } | undefined {
  const ending = (rest: string): string => PART_ENDING.exec(rest)![0]
  const newhaven = NEWHAVEN.exec(text)
  if (newhaven) {
    const [, rows, columns, rest] = newhaven
    return { name: `NHD-${rows}${columns}${ending(rest)}`, size: [Number(columns), Number(rows)] }
  }
  const winstar = WINSTAR.exec(text)
  if (!winstar) return undefined
  const [, columns, rows, rest] = winstar
  return { name: `WH${columns}${rows}${ending(rest)}`, size: [Number(columns), Number(rows)] }
}

function sizesIn(text: string): Size[] {
  const pairs = (pattern: RegExp): Size[] =>
    Array.from(text.matchAll(pattern), (match) => match.slice(1).filter(Boolean).map(Number) as Size)
  const swapped = ([rows, columns]: Size): Size => [columns, rows]
  // Many makers write the rows first, as in 2x16.
  const inWords = pairs(SIZE_IN_WORDS).map((size) => (size[0] <= 4 && size[1] > 4 ? swapped(size) : size))
  const inDigits = [COLUMNS_FIRST, ...MAKERS_SIZES].flatMap(pairs).concat(pairs(ROWS_FIRST).map(swapped))
  const sizes = [...inWords, ...inDigits]
  return sizes.length > 0 ? sizes : describedSize(text)
}

/** As in "16 characters x 2 lines", or Hitachi's LM016L. */
function describedSize(text: string): Size[] {
  const [columns, rows] = [COLUMNS_IN_WORDS, ROWS_IN_WORDS].map((pattern) =>
    Number(pattern.exec(text)?.slice(1).find(Boolean)),
  )
  if (columns && rows) return [[columns, rows]]
  return Object.keys(HITACHI).flatMap((name) => (text.includes(name) ? [HITACHI[name]] : []))
}

function isDrivable(columns: number, rows: number): boolean {
  return columns > 0 && [1, 2, 4].includes(rows) && (columns * rows <= 80 || (columns === 40 && rows === 4))
}
