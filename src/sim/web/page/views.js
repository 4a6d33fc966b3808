/* global document, DOMParser */
import { isBusy } from "./board.js"
import { byId, element } from "./dom.js"
import { keyButton } from "./keys.js"

const BACKLIGHT_NOTES = {
  none: "This module has none.",
  fixed: "Wired on. To switch it, set pins.backlight.",
}

let backlightKind

/** One for each field of the server's snapshot. */
export const views = {
  setup({ module, details, columns, rows, backlight, keys }) {
    document.title = `${module} · lcd sim`
    byId("module").textContent = module
    byId("details").textContent = details
    byId("row").max = rows - 1
    byId("column").max = columns - 1
    backlightKind = backlight
    byId("backlight").hidden = backlight in BACKLIGHT_NOTES
    byId("backlight").step = backlight === "switched" ? 100 : 1
    byId("backlight-note").textContent = BACKLIGHT_NOTES[backlight] ?? ""
    byId("keys").hidden = keys.length === 0
    byId("keys").replaceChildren(...keys.map(keyButton))
  },

  svg(source) {
    byId("glass").replaceChildren(new DOMParser().parseFromString(source, "image/svg+xml").documentElement)
  },

  cursor({ underline, blink, row = "", column = "" }) {
    if (isBusy()) return
    byId("underline").checked = underline
    byId("blink").checked = blink
    for (const [id, value] of Object.entries({ row, column })) {
      // Someone may be half-way through a number.
      if (byId(id) !== document.activeElement) byId(id).value = value
    }
  },

  backlightPercent(percent) {
    if (backlightKind in BACKLIGHT_NOTES) return
    byId("backlight-note").textContent = `${percent}%`
    if (!isBusy()) byId("backlight").value = percent
  },

  contrastVolts(volts) {
    byId("contrast").hidden = volts === null
    const note = volts === null ? "Set by a potentiometer." : `V0 is ${volts.toFixed(2)} V`
    byId("contrast").ariaValueText = byId("contrast-note").textContent = note
    // The slider runs from pale to dark, as V0 falls.
    if (!isBusy()) byId("contrast").value = -volts
  },

  instructions({ all, changes }) {
    showLines(byId("instructions"), byId("everything").checked ? all : changes)
  },

  violations({ count, latest }) {
    byId("verdict").textContent = count === 0 ? "No timing rule has been broken." : `${count} so far`
    showLines(byId("violations"), latest)
  },
}

/** Follows the newest line, unless the reader has scrolled away from it. */
function showLines(list, lines) {
  const items = lines.map(({ timeNs, text }) =>
    element("li", element("span", `${(timeNs / 1e9).toFixed(4)} s`), text),
  )
  // To replace the same lines would drop a selection in them.
  if (items.map((item) => item.textContent).join("") === list.textContent) return
  const isAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < 4
  list.replaceChildren(...items)
  if (isAtEnd) list.scrollTop = list.scrollHeight
}
