import { escapeControls } from "../../host/index.js"

/** JSON leaves DEL and the C1 controls as they are, and a terminal that runs mosquitto_sub would obey them. */
export function toJson(value: unknown): string {
  return escapeControls(JSON.stringify(value))
}

/** Undefined for any text that is not a JSON object. */
export function readJsonObject(text = ""): Record<string, unknown> | undefined {
  try {
    return /^\s*\{/.test(text) ? (JSON.parse(text) as Record<string, unknown>) : undefined
  } catch {
    return undefined
  }
}

/** The strings of what should be a list of them. */
export function textsIn(list: unknown): string[] {
  return Array.isArray(list) ? list.filter((item) => typeof item === "string") : []
}
