/* global fetch, setTimeout */
import { byId } from "./dom.js"

const POLL_MS = 80
const RETRY_MS = 1000
const GONE = "No answer from lcd sim. Is it still running?"
/** Actions of which each one counts. */
const EVENTS = ["glyph", "key"]

const unsent = []
const drawn = new Map()
let isSending = false
/** Lasts until a state is requested after the last action, since an earlier state may lack its effect. */
let isAhead = false

/** For ever: calls each of `views` with the field of its name, when that has changed. */
export async function watch(views) {
  for (;;) {
    if (isAhead && !isSending) {
      isAhead = false
      // The board may have refused what a control now shows.
      for (const name of ["cursor", "backlightPercent", "contrastVolts"]) redraw(name)
    }
    const state = await fetch("state")
      .then((response) => response.json())
      .catch(() => undefined)
    const problem = state ? "" : GONE
    // An alert is read out each time it is set.
    if (byId("link").textContent !== problem) byId("link").textContent = problem
    for (const [name, value] of Object.entries(state ?? {})) {
      const json = JSON.stringify(value)
      if (json !== drawn.get(name)) views[name](value)
      drawn.set(name, json)
    }
    await new Promise((resolve) => setTimeout(resolve, state ? POLL_MS : RETRY_MS))
  }
}

/** Makes the next state call this view even if nothing has changed. */
export function redraw(name) {
  drawn.delete(name)
}

/** Whether a control is ahead of the board, so that the state must not set it back. */
export function isBusy() {
  return isAhead
}

/** In order. Of settings that wait behind each other, as when typing, only the newest is sent. */
export async function send(action, fields) {
  const last = unsent.at(-1)
  if (last?.action === action && !EVENTS.includes(action)) Object.assign(last.fields, fields)
  else unsent.push({ action, fields })
  if (isSending) return
  isSending = isAhead = true
  while (unsent.length > 0) await post(unsent.shift())
  isSending = false
}

async function post({ action, fields }) {
  const { answer, problem } = await ask(action, fields)
  notify(problem ?? remarks(answer), problem !== undefined)
}

/** Gives the server's `answer`, or a `problem` in words. */
export async function ask(action, fields) {
  try {
    const headers = { "content-type": "application/json" }
    // With keepalive, a key is let go even if the page is closing.
    const response = await fetch(action, {
      method: "POST",
      headers,
      body: JSON.stringify(fields),
      keepalive: true,
    })
    return response.ok ? { answer: await response.json() } : { problem: await response.text() }
  } catch {
    return { problem: GONE }
  }
}

function remarks({ cut, approximated = [] }) {
  const list = approximated.map(({ character, shownAs }) => `“${character}” as “${shownAs}”`)
  const approximately = list.length > 0 && `Shown approximately: ${list.join(", ")}.`
  return [cut && "The text does not fit, and was cut.", approximately].filter(Boolean).join(" ")
}

function notify(text, failed) {
  byId("notice").textContent = text
  byId("notice").classList.toggle("failed", failed)
}
