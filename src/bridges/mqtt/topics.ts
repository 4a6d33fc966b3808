import { quote } from "../../host/index.js"
import { refuse } from "./refuse.js"

/** Other people's automations depend on every one of these. Add to them, and change none. */
export interface Topics {
  availability: string
  info: string
  state: string
  error: string
  screen: string
  backlight: string
  /** "+" gives the filter for all of them. */
  row(row: number | "+"): string
}

export function topicsOf(prefix: string, name: string): Topics {
  const base = `${prefix}/${name}`
  return {
    availability: `${base}/availability`,
    info: `${base}/info`,
    state: `${base}/state`,
    error: `${base}/error`,
    screen: `${base}/screen/set`,
    backlight: `${base}/backlight/set`,
    row: (row) => `${base}/row/${row}/set`,
  }
}

const MAX_PREFIX_LENGTH = 200

/** A broker drops a client that publishes to a wildcard, and `$` starts the broker's own topics. */
export function checkPrefix(flag: string, prefix: string): string {
  const isSound = /^(?!\$)[^/]+(\/[^/]+)*$/.test(prefix) && !/[+#\p{C}]/u.test(prefix)
  if (isSound && prefix.length <= MAX_PREFIX_LENGTH) return prefix
  return refuse(
    `${flag} must be a topic such as home/lcd, of up to ${MAX_PREFIX_LENGTH} characters, ` +
      `with no +, #, leading $ or empty level, not ${quote(prefix)}.`,
  )
}
