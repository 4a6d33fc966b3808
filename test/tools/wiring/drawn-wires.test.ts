import assert from "node:assert/strict"
import { test } from "node:test"
import { type Config, resolveConfig } from "../../../src/host/config/index.js"
import { wiringSvg } from "../../../src/tools/wiring/diagram.js"
import { BOARD_X, MODULE_X, SHIFTER_LEFT_X, SHIFTER_RIGHT_X } from "../../../src/tools/wiring/schematic.js"
import { wiringJson } from "../../../src/tools/wiring/text.js"
import { BACKPACK_CONFIG, FULL_CONFIG } from "../../host/config/support.js"

type Point = number[]

const COLLECTOR_TO_EMITTER_PX = 36

const CONFIGS = [
  FULL_CONFIG,
  BACKPACK_CONFIG,
  { module: "16x2" },
  { module: "NHD-0208BZ-RN-YBW", levelShifter: "none" },
  { module: "NHD-0420DZ-FL-YBW-33V3", board: "esp32_devkit_c", pins: { rw: 23, backlight: 32 } },
  { module: "40x4", pins: { data: [0, 1, 2, 3, 4, 5, 6, 7], keys: { up: 10, down: 11 } } },
  { module: "NHD-0224WH-ATDI-JT", board: "esp32c3_supermini", backpack: "mcp23008", levelShifter: "none" },
  { module: "1602 3.3V", backpack: "pcf8574", pins: { backlight: { pin: 15, activeLow: true } } },
]

/** Reads the picture as a person would: by following its lines to the words and marks at their ends. */
class Picture {
  readonly labels: { x: number; y: number; text: string }[]
  private readonly segments: Point[][]

  constructor(
    private readonly svg: string,
    private readonly power: Config["board"]["power"],
  ) {
    this.labels = Array.from(
      svg.matchAll(/<text x="(.+?)" y="(.+?)".*?>(.*?)</g),
      ([, x, baseline, text]) => ({
        x: Number(x),
        y: Number(baseline) - 4,
        text,
      }),
    )
    this.segments = [...svg.matchAll(/<polyline points="(.+?)"/g)].flatMap(([, list]) => {
      const points = list.split(" ").map((point) => point.split(",").map(Number))
      return points.slice(1).map((point, index) => [points[index], point])
    })
  }

  rowOf(text: string, x: number): number {
    return this.labels.find((label) => label.text === text && label.x >= x)!.y
  }

  /** The board's pins that the lines from this point lead to, through resistors, shifters and transistors. */
  pinsReached(start: Point): string[] {
    const points = [start]
    for (const [x, y] of points) {
      const next = this.segments.filter((segment) => touches(segment, [x, y])).flat()
      if (x === SHIFTER_RIGHT_X && this.labelAt(x - 6, y)) next.push([SHIFTER_LEFT_X, y])
      if (this.labelAt(x + 8, y) === "collector") next.push([x, y + COLLECTOR_TO_EMITTER_PX])
      points.push(...next.filter((point) => !points.some((seen) => String(seen) === String(point))))
    }
    const supplies: Record<string, string> = { "5 V": this.power.fiveVolts, "3.3 V": this.power.threeVolts }
    return points.flatMap(([x, y]) => {
      if (x === BOARD_X) return this.labelAt(x - 8, y) ?? []
      if (this.svg.includes(`"${x - 3},${y + 8} ${x + 3},${y + 8}"`)) return this.power.ground
      return supplies[this.labelAt(x + 12, y - 1) ?? ""] ?? []
    })
  }

  private labelAt(x: number, y: number): string | undefined {
    return this.labels.find((label) => label.x === x && label.y === y)?.text
  }
}

function touches([[x1, y1], [x2, y2]]: Point[], [x, y]: Point): boolean {
  return (x - x1) * (y2 - y1) === (y - y1) * (x2 - x1) && (x - x1) * (x - x2) <= 0 && (y - y1) * (y - y2) <= 0
}

for (const json of CONFIGS) {
  const config = resolveConfig(json)
  const wiring = wiringJson(config)
  const picture = new Picture(wiringSvg(config), config.board.power)
  const title = `${wiring.module}, ${wiring.backpack ?? config.levelShifter}`

  test(`${title}: every wire of the table is drawn, and leads to no other pin of the board`, () => {
    const { ground } = config.board.power
    for (const { name, to } of wiring.connections) {
      const reached = picture.pinsReached([MODULE_X, picture.rowOf(name, MODULE_X)])
      if (to === "nothing") assert.deepEqual(reached, [], name)
      else if (to === "wiper") assert.ok(picture.labels.some(({ text }) => text.endsWith("potentiometer")))
      else assert.ok(reached.includes(to), `${name} reaches ${reached.join(", ")}`)
      // Pull resistors add a supply or ground to a logic line, but nothing may add a GPIO.
      const others = reached.filter((pin) => pin !== to && !Object.values(config.board.power).includes(pin))
      assert.deepEqual(others, [], name)
      if (to === ground && name !== "LED-") assert.deepEqual([...new Set(reached)], [ground])
    }
    for (const { name, to } of wiring.keys) {
      assert.deepEqual(picture.pinsReached([BOARD_X + 1, picture.rowOf(name, BOARD_X)]), [to])
    }
  })

  test(`${title}: the parts list has as many of each value as the picture`, () => {
    const drawn = picture.labels.flatMap(
      ({ text }) => /^(?:Q\d )?([\d.]+ (?:k?Ω|[nµ]F)|BC3\d7)(?: potentiometer)?$/.exec(text)?.[1] ?? [],
    )
    const listed = wiring.parts.flatMap(({ count, part }) => {
      const value = /^([\d.]+ (k?Ω|[nµ]F)|BC3\d7)/.exec(part)?.[0]
      return value ? Array<string>(count).fill(value) : []
    })
    // The drawing of a transistor's legs names each type once more.
    const types = [...new Set(listed.filter((value) => value.startsWith("BC")))]
    assert.deepEqual(drawn.sort(), [...listed, ...types].sort())
  })
}

test("each pin of a level shifter is drawn with where it goes, and the transistor's legs have names", () => {
  const config = resolveConfig({ module: "16x2", pins: { backlight: 15 } })
  const picture = new Picture(wiringSvg(config), config.board.power)
  const topY = picture.labels.find(({ text }) => text.startsWith("Every pin of U1"))!.y
  const beside = (pin: number): string | undefined => {
    const leg = picture.labels.find(({ text, y }) => text === String(pin) && y > topY)!
    return picture.labels.find(({ x, y }) => y === leg.y && Math.abs(x - leg.x) === 38)?.text
  }
  assert.deepEqual([1, 2, 10, 11, 18, 19].map(beside), [
    "5 V",
    "GP16 (pin 21)",
    "ground",
    "leave open",
    "module pin 4, RS",
    "ground",
  ])
  const supplyY = picture.labels.find(({ text, y }) => text === "20" && y > topY)!.y
  assert.deepEqual(picture.pinsReached([SHIFTER_RIGHT_X + 1, supplyY]), ["VBUS (pin 40)"])
  const legs = picture.labels.filter(({ text }) => /^(collector|base|emitter)$/.test(text)).slice(-3)
  assert.deepEqual(
    legs.sort((first, second) => first.x - second.x).map(({ text }) => text),
    ["collector", "base", "emitter"],
  )
})

test("a two-row header has the odd pins in one row, and a square pad at pin 1", () => {
  const config = resolveConfig({ module: "40x4" })
  const svg = wiringSvg(config)
  const { labels } = new Picture(svg, config.board.power)
  const one = labels.findLast(({ text }) => text === "1")!
  assert.equal(
    labels
      .filter(({ y }) => y === one.y)
      .map(({ text }) => text)
      .join(" "),
    "1 3 5 7 9 11 13 15 17",
  )
  assert.match(svg, new RegExp(`<rect x="${one.x - 13}" y="${one.y - 13}"[^>]* rx="0"`))
})
