import { ask } from "./board.js"
import { byId, element } from "./dom.js"

const COLUMNS = 5
const ROWS = 8
const HINT = "Click the dots, or paste a glyph: rows of # and ., numbers, or an Arduino array."
const MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }

const isOn = (dot) => dot.ariaPressed === "true"

/** `put` gets the source form. The grid is one stop for Tab, and arrow keys move within it. */
export function startGlyphEditor(put) {
  const grid = Array.from({ length: ROWS }, (_, y) =>
    Array.from({ length: COLUMNS }, (_, x) => makeDot(x, y)),
  )
  const dots = grid.flat()

  function makeDot(x, y) {
    const dot = element("button")
    dot.ariaLabel = `Dot ${x + 1} of row ${y + 1}`
    dot.tabIndex = x + y === 0 ? 0 : -1
    dot.addEventListener("click", () => paint([dot], (on) => !on))
    dot.addEventListener("focus", () => dots.forEach((other) => (other.tabIndex = other === dot ? 0 : -1)))
    dot.addEventListener("keydown", (event) => {
      const move = MOVES[event.key]
      if (!move || event.altKey || event.metaKey) return
      event.preventDefault()
      grid[y + move[1]]?.[x + move[0]]?.focus()
    })
    return dot
  }

  const rows = () => grid.map((row) => row.map((dot) => (isOn(dot) ? "#" : ".")).join(""))

  function setDots(some, next) {
    some.forEach((dot, index) => (dot.ariaPressed = String(next(isOn(dot), index))))
    byId("source-markup").value = `{glyph ${rows().join("/")}}`
    explain()
  }

  function paint(some, next) {
    setDots(some, next)
    byId("source").value = rows().join("\n")
  }

  /** The server reads it, so that the page takes the same forms as the library. */
  async function readSource() {
    const source = byId("source").value
    const { answer, problem } = await ask("read-glyph", { source })
    if (source !== byId("source").value) return
    if (problem) return explain(problem)
    setDots(dots, (_, index) =>
      Boolean(answer.rows[Math.floor(index / COLUMNS)] & (0x10 >> (index % COLUMNS))),
    )
  }

  function explain(problem) {
    byId("source-note").textContent = problem ?? HINT
    byId("source-note").className = problem ? "failed" : "quiet"
  }

  byId("source").addEventListener("input", readSource)
  // What is pasted is a whole glyph, so it replaces the one that is there.
  byId("source").addEventListener("paste", ({ target }) => target.select())
  byId("dots").append(...dots)
  byId("invert").addEventListener("click", () => paint(dots, (on) => !on))
  byId("erase").addEventListener("click", () => paint(dots, () => false))
  byId("put").addEventListener("click", () => put(byId("source").value))
  paint(dots, () => false)
}
