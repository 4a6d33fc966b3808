import { quote } from "../../host/index.js"
import { refuse } from "./refuse.js"

export const MAX_ROWS = 4

/** Other people's automations depend on every one of these. Add to them, and change none. */
export interface Topics {
  availability: string
  info: string
  state: string
  error: string
  history: string
  screen: string
  backlight: string
  alert: string
  /** Those of the largest display. */
  rows: string[]
  /** "+" gives the filter for all of them. */
  row(row: number | "+"): string
  value(name: string): string
  key(name: string): string
  /** The subscription that delivers a command. */
  filterOf(topic: string): string
}

export function topicsOf(prefix: string, name: string): Topics {
  const base = `${prefix}/${name}`
  const row = (row: number | "+"): string => `${base}/row/${row}/set`
  return {
    availability: `${base}/availability`,
    info: `${base}/info`,
    state: `${base}/state`,
    error: `${base}/error`,
    history: `${base}/history`,
    screen: `${base}/screen/set`,
    backlight: `${base}/backlight/set`,
    alert: `${base}/alert/set`,
    rows: Array.from({ length: MAX_ROWS }, (_, index) => row(index)),
    row,
    value: (name) => `${base}/value/${name}/set`,
    key: (name) => `${base}/key/${name}`,
    filterOf: (topic) => base + topic.slice(base.length).replace(/^(\/\w+)\/[^/]*\/set$/, "$1/+/set"),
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
