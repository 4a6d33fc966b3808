/* global window */
import { send } from "./board.js"
import { element } from "./dom.js"

/** A push button of the board's: down for as long as the pointer, Space or Enter holds it. */
export function keyButton(name) {
  const button = element("button", name)
  function set(down) {
    if (button.classList.contains("down") === down) return
    button.classList.toggle("down", down)
    send("key", { name, down })
  }
  function followKey(event) {
    if (event.key !== " " && event.key !== "Enter") return
    // Otherwise a click would follow.
    event.preventDefault()
    set(event.type === "keydown")
  }

  button.addEventListener("pointerdown", (event) => event.button === 0 && set(true))
  for (const type of ["pointerup", "pointerleave", "pointercancel", "blur"])
    button.addEventListener(type, () => set(false))
  window.addEventListener("pagehide", () => set(false))
  for (const type of ["keydown", "keyup"]) button.addEventListener(type, followKey)
  // A screen reader clicks with no pointer and no key.
  button.addEventListener("click", ({ detail }) => detail === 0 && [true, false].forEach(set))
  return button
}
