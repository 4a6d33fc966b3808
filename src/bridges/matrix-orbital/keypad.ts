import { closeSync, constants, openSync, readSync } from "node:fs"
import type { Display, Port } from "../../host/index.js"

/** A Matrix Orbital keypad sends one of these for each press. */
const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXY"
/** Other usual names for the keys that LCDd knows. */
const ALIASES = { Enter: ["ok", "select"], Escape: ["menu", "esc", "back", "cancel"] }
/** LCDd reads its keypad 32 times a second. */
const UNREAD_MS = 2000
const TERMINAL_BUFFER_BYTES = 4096

export interface MappedKey {
  name: string
  letter: string
  lcddName: string
}

export function keyMap(keys: readonly string[]): MappedKey[] {
  return keys.slice(0, LETTERS.length).map((name, index) => {
    const lower = name.toLowerCase()
    const alias = Object.entries(ALIASES).find(([, names]) => names.includes(lower))?.[0]
    return { name, letter: LETTERS[index], lcddName: alias ?? lower[0].toUpperCase() + lower.slice(1) }
  })
}

/** Sends each press to the client on `path`. Returns a function that stops it. */
export function forwardKeys(display: Display, pty: Port, path: string): () => void {
  let timer: NodeJS.Timeout | undefined
  const send = ({ name, down }: { name: string; down: boolean }): void => {
    const key = keyMap(display.info.keys).find((key) => key.name === name)
    if (!down || !key) return
    pty.write(Buffer.from(key.letter))
    clearTimeout(timer)
    timer = setTimeout(() => dropUnread(path), UNREAD_MS)
  }
  display.on("key", send)
  return () => {
    display.off("key", send)
    clearTimeout(timer)
  }
}

/** A terminal keeps what nobody reads. The next client would take old presses for its model number, and obey the rest. */
function dropUnread(path: string): void {
  let terminal: number | undefined
  try {
    terminal = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY)
    readSync(terminal, Buffer.alloc(TERMINAL_BUFFER_BYTES))
  } catch {
    // Nothing was left, or a client has the terminal to itself.
  }
  if (terminal !== undefined) closeSync(terminal)
}
