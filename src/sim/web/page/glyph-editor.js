import { byId, element } from "./dom.js"

const COLUMNS = 5
const ROWS = 8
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

  function paint(some, next) {
    for (const dot of some) dot.ariaPressed = String(next(isOn(dot)))
    const rows = grid.map((row) => row.map((dot) => (isOn(dot) ? "#" : ".")).join(""))
    byId("source").value = rows.join("\n")
    byId("source-markup").value = `{glyph ${rows.join("/")}}`
  }

  byId("dots").append(...dots)
  byId("invert").addEventListener("click", () => paint(dots, (on) => !on))
  byId("erase").addEventListener("click", () => paint(dots, () => false))
  byId("put").addEventListener("click", () => put(byId("source").value))
  paint(dots, () => false)
}
