import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import { join } from "node:path"
import { after, before, describe, test, type TestContext } from "node:test"
import { type Browser, chromium, type Page } from "playwright-core"
import type { SimulatedBoard } from "../../../src/sim/index.js"
import { eventually } from "../../support/command.js"
import { needs } from "../../support/programs.js"
import { dots, glass } from "../../support/rig.js"
import { asHost, breakRule, servedBoard } from "./support.js"
import { slow } from "../../support/slow.js"

/** A folder in which to keep a picture of the page at the end of each test. */
const SCREENSHOTS = process.env.NIBBLE_LCD_SCREENSHOTS

const shows = (board: SimulatedBoard, rows: string[]) =>
  eventually(() => assert.deepEqual(glass(board), rows))
const says = (page: Page, selector: string, pattern: RegExp) =>
  eventually(async () => assert.match((await page.textContent(selector))!, pattern))

/** What the browser has painted, as rows of five bits for each cell. */
async function paintedDots(page: Page, board: SimulatedBoard) {
  const { columns, rows } = board.config.module
  const bits = await page.evaluate(() => {
    const [grid, lit] = [".grid", ".dots"].map((name) => document.querySelector<SVGPathElement>(name)!)
    const corners = [...grid.getAttribute("d")!.matchAll(/M(\d+) (\d+)/g)]
    return corners.map(([, x, y]) => Number(lit.isPointInFill(new DOMPoint(Number(x) + 2, Number(y) + 2))))
  })
  const cell = () => Array.from({ length: 8 }, () => parseInt(bits.splice(0, 5).join(""), 2))
  return Array.from({ length: rows }, () => Array.from({ length: columns }, cell))
}

describe("the page in Chromium", slow(needs("chromium")), () => {
  let browser: Browser
  before(async () => {
    const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim()
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] })
  })
  after(() => browser?.close())

  /** At its end the test fails on a script's error, a breach of the policy, or a request to anywhere else. */
  async function open(t: TestContext, json?: object) {
    const page = await browser.newPage({ viewport: { width: 1100, height: 860 } })
    page.setDefaultTimeout(60_000)
    const { board, web, address } = await servedBoard(t, json)
    const faults: string[] = []
    page.on("pageerror", (error) => faults.push(error.message))
    page.on("console", (message) => /Security Policy/.test(message.text()) && faults.push(message.text()))
    page.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()))
    t.after(async () => {
      board.stopRealTime()
      await page.close()
      assert.deepEqual(faults, [])
    })
    board.startRealTime()
    await page.goto(address)
    await page.waitForSelector("#glass svg")
    const picture = async (name: string) =>
      SCREENSHOTS && (await page.screenshot({ path: join(SCREENSHOTS, `${name}.png`), fullPage: true }))
    return { board, web, page, picture }
  }

  test("it follows a host dot for dot, in the module's colours, and lists the instructions", async (t) => {
    const { board, page, picture } = await open(t, { module: "NHD-0224WH-ATDI-JT" })
    await asHost(board, (lcd) => lcd.show(["Grüße, 21.5°C", "Привет €"]))
    await eventually(async () => assert.deepEqual(await paintedDots(page, board), dots(board)))
    assert.equal(await page.getAttribute("#glass g", "fill"), board.config.module.colours.pixel)
    assert.equal(await page.textContent("h1"), "NHD-0224WH-ATDI-JT")
    await says(page, "#instructions", /Write "Gr" 0xF5 0xE2 "e, 21\.5" 0xDF "C"/)
    await says(page, "#backlight-note", /Wired on/)
    await picture("host")

    await page.getByLabel("Include those that change nothing").check()
    await says(page, "#instructions", /Return home/)
  })

  test("typed text reaches the glass, and what did not fit or has no letter is told", async (t) => {
    const { board, page, picture } = await open(t)
    await page.getByLabel("Text", { exact: true }).pressSequentially("Hello\nworld")
    await shows(board, ["Hello", "world"])
    await page.fill("#text", "北\ntwo\nthree")
    await says(page, "#notice", /was cut\. Shown approximately: “北” as/)
    await page.fill("#text", "{bar 100% 3}")
    await shows(board, ["{bar 100% 3}", ""])
    await page.getByLabel("Markup, as in").check()
    await shows(board, ["███", ""])
    await page.fill("#text", "{bar much}")
    await says(page, "#notice.failed", /not a fraction/)
    await page.getByLabel("Scroll long rows").check()
    await page.fill("#text", "A title that is longer than the row")
    await eventually(() => assert.match(glass(board)[0], /than the row/))
    await picture("text")
  })

  test("tags stay text in the picture, the instructions and a message", async (t) => {
    const { page } = await open(t)
    await page.fill("#text", "</title><b>&amp;</b>\n<img/src=x>")
    await says(page, "#glass title", /^<\/title><b>&amp;<\/b>\n<img\/src=x>$/)
    await says(page, "#instructions", /<img\/src=x>/)
    await page.check("#markup")
    await page.fill("#text", "{icon <b>x</b>}")
    await says(page, "#notice", /<b>x<\/b>/)
    assert.equal(await page.locator("b, img").count(), 0)
  })

  test("cursor, blink and backlight are set from the page, and its controls follow a host", async (t) => {
    const { board, page, picture } = await open(t)
    await page.fill("#text", "Cursor")
    await page.getByLabel("Underline").check()
    await page.getByLabel("Blink").check()
    await page.getByLabel("Row", { exact: true }).fill("1")
    await page.getByLabel("Column").fill("3")
    await page.getByLabel("Backlight").fill("40")
    await eventually(async () => {
      assert.equal((await paintedDots(page, board))[1][3][7], 0b11111)
      assert.equal(await page.getAttribute("#glass rect[opacity]", "opacity"), "0.400")
    })
    const opacity = () => page.locator(".blink").evaluate((block) => getComputedStyle(block).opacity)
    for (const phase of ["0", "1"]) await eventually(async () => assert.equal(await opacity(), phase))
    await picture("cursor")

    await asHost(board, (lcd) => Promise.all([lcd.cursor({ blink: false, column: 7 }), lcd.backlight(0.75)]))
    await eventually(async () => {
      const controls = [page.isChecked("#blink"), page.inputValue("#column"), page.inputValue("#backlight")]
      assert.deepEqual(await Promise.all(controls), [false, "7", "75"])
    })
  })

  test("a glyph drawn with the keyboard alone gives its source form and goes on the glass", async (t) => {
    const { board, page, picture } = await open(t)
    const press = async (keys: string) => {
      for (const key of keys.split(" ")) await page.keyboard.press(key)
    }
    await page.focus("#backlight")
    await press(
      "Tab ArrowLeft Space ArrowRight ArrowDown Space ArrowRight ArrowRight ArrowRight ArrowDown Enter",
    )
    const rows = ["#....", ".#...", "....#", ".....", ".....", ".....", ".....", "....."]
    assert.equal(await page.getByLabel("Source form").inputValue(), rows.join("\n"))
    await press("Tab Tab Enter Tab Enter Shift+Tab Enter")
    const drawn = [0x10, 0x08, 0x01, 0, 0, 0, 0, 0]
    const inverted = drawn.map((row) => row ^ 0x1f)
    await eventually(() => assert.deepEqual(dots(board)[0].slice(0, 2), [drawn, inverted]))

    await page.check("#markup")
    await page.fill("#text", `\n${await page.inputValue("#source-markup")}`)
    await eventually(async () => assert.deepEqual((await paintedDots(page, board))[1][0], inverted))
    await picture("glyph")
    await page.getByRole("button", { name: "Erase" }).click()
    assert.doesNotMatch(await page.inputValue("#source"), /#/)
  })

  test("a pasted glyph fills the editor, and the contrast slider fades the dots", async (t) => {
    const { board, page } = await open(t)
    await page.fill("#source", "byte up[8] = { B00100, 0x0E, 21 };")
    await eventually(async () =>
      assert.match(await page.inputValue("#source-markup"), /\.\.#\.\.\/\.###\.\/#\.#\.#\/\.{5}/),
    )
    await page.click("#put")
    await eventually(() => assert.deepEqual(dots(board)[0][0], [4, 14, 21, 0, 0, 0, 0, 0]))
    await page.fill("#source", "##")
    await says(page, "#source-note.failed", /2 dots wide/)

    await page.getByLabel("Contrast").fill("-1")
    await says(page, "#contrast-note", /V0 is 1\.00 V/)
    await eventually(async () =>
      assert.match((await page.getAttribute("#glass g", "opacity"))!, /^0\.(49|50)/),
    )
  })

  test("on a phone the display and its keys stay in sight, and mouse and keyboard press them", async (t) => {
    const screens = ["one", "two", "three"].map((row) => ({ rows: [row], seconds: 0 }))
    const { board, page, picture } = await open(t, {
      module: "20x4",
      screens,
      pins: { button: 14, keys: { up: 10 } },
    })
    await page.setViewportSize({ width: 375, height: 667 })
    await page.locator("#violations").scrollIntoViewIfNeeded()
    const { y, height } = (await page.locator("#glass svg").boundingBox())!
    assert.ok((await page.evaluate(() => scrollY)) > 300 && y >= 0 && y + height < 300)
    assert.deepEqual(await page.locator("#keys button").allTextContents(), ["button", "up"])
    await shows(board, ["one", "", "", ""])
    await page.getByRole("button", { name: "button" }).click()
    await shows(board, ["two", "", "", ""])
    await page.keyboard.press("Space")
    await says(page, "#glass title", /^three/)
    await picture("phone")
  })

  test("a narrow, dark window holds a wide module, a violation, and word that the server has gone", async (t) => {
    const { board, web, page, picture } = await open(t, { module: "40x2" })
    await page.setViewportSize({ width: 400, height: 800 })
    await page.emulateMedia({ colorScheme: "dark" })
    await asHost(board, (lcd) => lcd.show("Forty columns in a narrow window"))
    await says(page, "#verdict", /No timing rule/)
    breakRule(board)
    await says(page, "#violations", /enable-pulse-width: E is high for 0 ns/)
    await web.close()
    await says(page, "[role=alert]", /No answer from lcd sim/)
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 400)
    await picture("narrow")
  })
})
