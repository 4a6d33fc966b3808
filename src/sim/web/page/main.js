import { redraw, send, watch } from "./board.js"
import { byId } from "./dom.js"
import { startGlyphEditor } from "./glyph-editor.js"
import { views } from "./views.js"

function showText(event) {
  event.preventDefault()
  send("text", { text: byId("text").value, marquee: byId("marquee").checked, markup: byId("markup").checked })
}

byId("text-form").addEventListener("input", showText)
byId("text-form").addEventListener("submit", showText)

for (const name of ["underline", "blink"]) {
  byId(name).addEventListener("change", ({ target }) => send("cursor", { [name]: target.checked }))
}
for (const name of ["row", "column"]) {
  byId(name).addEventListener("input", ({ target }) => {
    if (target.value !== "") send("cursor", { [name]: target.valueAsNumber })
  })
  byId(name).addEventListener("blur", () => redraw("cursor"))
}
byId("backlight").addEventListener("input", ({ target }) => send("backlight", { level: target.value / 100 }))
byId("contrast").addEventListener("input", ({ target }) =>
  send("contrast", { volts: Math.abs(target.value) }),
)
byId("everything").addEventListener("change", () => redraw("instructions"))

startGlyphEditor((source) => send("glyph", { source }))
watch(views)
