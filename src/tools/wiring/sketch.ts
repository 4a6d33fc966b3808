import { escapeXml } from "../xml.js"

export type Point = [x: number, y: number]

export const INK = "#1f2933"
export const SIGNAL_BLUE = "#1558b0"

const SUPPLY_COLOURS: Record<string, string> = { "5 V": "#c62828", "3.3 V": "#b45309" }

export function supplyColour(volts: string): string {
  return SUPPLY_COLOURS[volts] ?? SIGNAL_BLUE
}

/** Half the length of a resistor's body. */
const BODY_PX = 16

interface TextStyle {
  anchor?: "start" | "middle" | "end"
  bold?: boolean
  sizePx?: number
  colour?: string
}

/** Schematic symbols, collected into an SVG document. */
export class Sketch {
  /** The supply and ground marks in use, for a legend. */
  readonly marks = new Set<string>()
  private readonly boxes: string[] = []
  private readonly shapes: string[] = []

  /** Boxes lie under everything else, whenever they are drawn. */
  box([left, top]: Point, [right, bottom]: Point, fill: string): void {
    this.boxes.push(
      `<rect x="${left}" y="${top}" width="${right - left}" height="${bottom - top}" rx="6" fill="${fill}" stroke="${INK}"/>`,
    )
  }

  /** `y` is the middle of the line of text. */
  text(
    [x, y]: Point,
    text: string,
    { anchor = "start", bold, sizePx = 13, colour = INK }: TextStyle = {},
  ): void {
    const weight = bold ? ' font-weight="bold"' : ""
    this.shapes.push(
      `<text x="${x}" y="${y + Math.round(sizePx / 3)}" font-size="${sizePx}" text-anchor="${anchor}" fill="${colour}"${weight}>${escapeXml(text)}</text>`,
    )
  }

  wire(points: Point[], colour = INK): void {
    this.shapes.push(
      `<polyline points="${points.join(" ")}" fill="none" stroke="${colour}" stroke-width="1.6"/>`,
    )
  }

  line(from: Point, to: Point, colour = INK): void {
    this.wire([from, to], colour)
  }

  /** A horizontal wire. */
  across(y: number, fromX: number, toX: number, colour = INK): void {
    this.line([fromX, y], [toX, y], colour)
  }

  /** A vertical wire. */
  down(x: number, fromY: number, toY: number, colour = INK): void {
    this.line([x, fromY], [x, toY], colour)
  }

  junction([x, y]: Point): void {
    this.shapes.push(`<circle cx="${x}" cy="${y}" r="3" fill="${INK}"/>`)
  }

  /** Hangs from the point. */
  ground([x, y]: Point): void {
    this.marks.add("ground")
    this.down(x, y, y + 6)
    for (const bar of [0, 1, 2]) this.across(y + 6 + 4 * bar, x - 9 + 3 * bar, x + 9 - 3 * bar)
  }

  /** Stands on the point. */
  supply([x, y]: Point, volts: string): void {
    const colour = supplyColour(volts)
    this.marks.add(volts)
    this.down(x, y, y - 10, colour)
    this.across(y - 10, x - 8, x + 8, colour)
    this.text([x + 12, y - 11], volts, { colour })
  }

  /** A resistor from the point up to a supply. */
  pullUp([x, y]: Point, value: string, volts: string): void {
    this.junction([x, y])
    this.down(x, y - 48, y)
    this.supply([x, y - 48], volts)
    this.resistorDown([x, y - 26], value)
  }

  /** Covers the middle of a horizontal wire that is already drawn. */
  resistorAcross([x, y]: Point, value: string): void {
    this.body([x - BODY_PX, y - 6], 2 * BODY_PX, 12)
    this.text([x, y - 16], value, { anchor: "middle" })
  }

  /** Covers the middle of a vertical wire that is already drawn. */
  resistorDown([x, y]: Point, value: string): void {
    this.body([x - 6, y - BODY_PX], 12, 2 * BODY_PX)
    this.text([x - 12, y], value, { anchor: "end" })
  }

  /** From the point down to ground. */
  capacitorToGround([x, y]: Point, value: string): void {
    this.junction([x, y])
    this.down(x, y, y + 18)
    this.across(y + 18, x - 11, x + 11)
    this.across(y + 24, x - 11, x + 11)
    this.ground([x, y + 24])
    this.text([x + 16, y + 21], value)
  }

  /** Its base lead ends at the point, and its other legs 20 to the right and 18 above and below. */
  transistor([x, y]: Point, name: string, part: string, kind: "npn" | "pnp"): void {
    const [upper, lower] = kind === "npn" ? ["collector", "emitter"] : ["emitter", "collector"]
    this.down(x, y - 13, y + 13)
    this.line([x, y - 5], [x + 20, y - 18])
    this.line([x, y + 5], [x + 20, y + 18])
    if (kind === "npn") this.arrowhead([x + 20, y + 18], [x + 10, y + 17], [x + 15, y + 9])
    else this.arrowhead([x + 2, y - 6], [x + 12, y - 7], [x + 7, y - 15])
    this.text([x - 5, y + 11], "base", { anchor: "end", sizePx: 11 })
    this.text([x + 28, y - 18], upper, { sizePx: 11 })
    this.text([x + 28, y - 1], `${name} ${part}`, { bold: true })
    this.text([x + 28, y + 15], lower, { sizePx: 11 })
  }

  /** An NPN with its base lead ending at the point and its emitter grounded. Returns the end of its collector. */
  groundedNpn([x, y]: Point, name: string, part: string): Point {
    this.transistor([x, y], name, part, "npn")
    this.ground([x + 20, y + 18])
    return [x + 20, y - 18]
  }

  /** Its free contact is 14 to the left of the point. */
  buttonToGround([x, y]: Point, name: string): void {
    this.junction([x - 14, y])
    this.junction([x + 14, y])
    this.across(y - 9, x - 16, x + 16)
    this.down(x, y - 17, y - 9)
    this.across(y, x + 14, x + 44)
    this.ground([x + 44, y])
    this.text([x + 60, y], name)
  }

  /** A header's solder pad. That of pin 1 is square. */
  pad([x, y]: Point, isFirst: boolean): void {
    const [radius, fill] = isFirst ? [0, "#ffd54f"] : [13, "#fff"]
    this.shapes.push(
      `<rect x="${x - 13}" y="${y - 13}" width="26" height="26" rx="${radius}" fill="${fill}" stroke="${INK}"/>`,
    )
  }

  path(outline: string, fill: string): void {
    this.shapes.push(`<path d="${outline}" fill="${fill}" stroke="${INK}"/>`)
  }

  arrowhead(...corners: Point[]): void {
    this.shapes.push(`<polygon points="${corners.join(" ")}" fill="${INK}"/>`)
  }

  toSvg(title: string, widthPx: number, heightPx: number): string {
    return [
      `<svg xmlns="http://www.w3.org/2000/svg" width="${widthPx}" height="${heightPx}" viewBox="0 0 ${widthPx} ${heightPx}" font-family="sans-serif" role="img">`,
      `<title>${escapeXml(title)}</title>`,
      `<rect width="${widthPx}" height="${heightPx}" fill="#fff"/>`,
      ...this.boxes,
      ...this.shapes,
      "</svg>\n",
    ].join("\n")
  }

  private body([x, y]: Point, widthPx: number, heightPx: number): void {
    this.shapes.push(
      `<rect x="${x}" y="${y}" width="${widthPx}" height="${heightPx}" fill="#fff" stroke="${INK}" stroke-width="1.6"/>`,
    )
  }
}
