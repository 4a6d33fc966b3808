import { escapeXml } from "../xml.js"

export type Point = [x: number, y: number]

export const INK = "#1f2933"
export const SUPPLY_RED = "#c62828"
export const SIGNAL_BLUE = "#1558b0"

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
  private readonly boxes: string[] = []
  private readonly marks: string[] = []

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
    this.marks.push(
      `<text x="${x}" y="${y + Math.round(sizePx / 3)}" font-size="${sizePx}" text-anchor="${anchor}" fill="${colour}"${weight}>${escapeXml(text)}</text>`,
    )
  }

  wire(points: Point[], colour = INK): void {
    this.marks.push(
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
    this.marks.push(`<circle cx="${x}" cy="${y}" r="3" fill="${INK}"/>`)
  }

  /** Hangs from the point. */
  ground([x, y]: Point): void {
    this.down(x, y, y + 6)
    for (const bar of [0, 1, 2]) this.across(y + 6 + 4 * bar, x - 9 + 3 * bar, x + 9 - 3 * bar)
  }

  /** Stands on the point. */
  fiveVolts([x, y]: Point): void {
    this.down(x, y, y - 10, SUPPLY_RED)
    this.across(y - 10, x - 8, x + 8, SUPPLY_RED)
    this.text([x + 12, y - 11], "5 V", { colour: SUPPLY_RED })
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

  /** From the point down to ground, positive plate up. */
  capacitorToGround([x, y]: Point, value: string): void {
    this.junction([x, y])
    this.down(x, y, y + 18)
    this.across(y + 18, x - 11, x + 11)
    this.across(y + 24, x - 11, x + 11)
    this.ground([x, y + 24])
    this.text([x - 14, y + 10], "+", { anchor: "end" })
    this.text([x + 16, y + 21], value)
  }

  /** An NPN with its base lead ending at the point and its emitter grounded. Returns the end of its collector. */
  groundedNpn([x, y]: Point, name: string): Point {
    this.down(x, y - 13, y + 13)
    this.line([x, y - 5], [x + 20, y - 18])
    this.line([x, y + 5], [x + 20, y + 18])
    this.arrowhead([x + 20, y + 18], [x + 10, y + 17], [x + 15, y + 9])
    this.ground([x + 20, y + 18])
    this.text([x + 28, y], name)
    return [x + 20, y - 18]
  }

  arrowhead(...corners: Point[]): void {
    this.marks.push(`<polygon points="${corners.join(" ")}" fill="${INK}"/>`)
  }

  toSvg(title: string, widthPx: number, heightPx: number): string {
    return [
      `<svg xmlns="http://www.w3.org/2000/svg" width="${widthPx}" height="${heightPx}" viewBox="0 0 ${widthPx} ${heightPx}" font-family="sans-serif" role="img">`,
      `<title>${escapeXml(title)}</title>`,
      `<rect width="${widthPx}" height="${heightPx}" fill="#fff"/>`,
      ...this.boxes,
      ...this.marks,
      "</svg>\n",
    ].join("\n")
  }

  private body([x, y]: Point, widthPx: number, heightPx: number): void {
    this.marks.push(
      `<rect x="${x}" y="${y}" width="${widthPx}" height="${heightPx}" fill="#fff" stroke="${INK}" stroke-width="1.6"/>`,
    )
  }
}
