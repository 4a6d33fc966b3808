import { type DisplayInfo, packageVersion } from "../../host/index.js"
import { MAX_ROWS, type Topics } from "./topics.js"

/** Home Assistant refuses a longer state. */
const MAX_STATE_LENGTH = 255

/** What an `event` entity expects on its topic. */
export const KEY_EVENT = { event_type: "press" }

/** The names of a display's values and keys. */
export interface Names {
  values: string[]
  keys: string[]
}

/**
 * Retained payloads by their topics, for MQTT discovery. An empty one removes an entity that the board had when it
 * was flashed with other settings, which gave it the `former` names.
 */
export function discovery(
  prefix: string,
  name: string,
  info: DisplayInfo,
  topics: Topics,
  former: Names,
): Map<string, string> {
  const node = `nibble-lcd-${name}`
  const common = {
    availability_topic: topics.availability,
    qos: 1,
    device: {
      identifiers: [node],
      name: `LCD ${name.slice(0, 6)}`,
      model: info.module,
      sw_version: info.firmwareVersion,
    },
    origin: { name: "nibble-lcd", sw_version: packageVersion },
  }
  const messages = new Map<string, string>()
  const add = (component: string, object: string, entity: object | false): void => {
    const payload = entity && JSON.stringify({ ...entity, unique_id: `${node}-${object}`, ...common })
    messages.set(`${prefix}/${component}/${node}/${object}/config`, payload || "")
  }

  add("notify", "screen", { name: "Screen", command_topic: topics.screen })
  for (let row = 0; row < MAX_ROWS; row++) add("text", `row-${row}`, row < info.rows && rowText(row, topics))
  add("light", "backlight", info.backlight !== "none" && light(info.backlight === "dimmed", topics))
  add(
    "notify",
    "alert",
    info.capabilities.includes("alerts") && { name: "Alert", command_topic: topics.alert },
  )
  for (const value of former.values) add("text", `value-${idOf(value)}`, false)
  for (const key of former.keys) add("event", `key-${idOf(key)}`, false)
  for (const value of info.values) add("text", `value-${idOf(value.name)}`, valueText(value.name, topics))
  for (const key of info.keys) add("event", `key-${idOf(key)}`, keyEvent(key, topics))
  return messages
}

/** Its commands are retained, so that the row comes back after host and board have lost power. */
function rowText(row: number, topics: Topics): object {
  return {
    name: `Row ${row}`,
    command_topic: topics.row(row),
    retain: true,
    state_topic: topics.state,
    value_template: `{{ value_json.rows[${row}][:${MAX_STATE_LENGTH}] }}`,
    max: MAX_STATE_LENGTH,
  }
}

/** With no state topic, Home Assistant shows what it has last sent. */
function valueText(name: string, topics: Topics): object {
  return { name: `Value ${name}`, command_topic: topics.value(name), retain: true }
}

function keyEvent(name: string, topics: Topics): object {
  return {
    name: `Key ${name}`,
    state_topic: topics.key(name),
    device_class: "button",
    event_types: [KEY_EVENT.event_type],
  }
}

/** A discovery topic may have only letters, digits, _ and -. Different names keep different ids. */
function idOf(name: string): string {
  return name.replace(/\W/g, (character) => `-${character.charCodeAt(0).toString(16)}`)
}

function light(isDimmed: boolean, topics: Topics): object {
  const brightness = {
    brightness_command_topic: topics.backlight,
    brightness_scale: 100,
    brightness_state_topic: topics.state,
    brightness_value_template: "{{ value_json.backlight }}",
    // Otherwise ON follows each level, and takes its place as the retained command.
    on_command_type: "brightness",
  }
  return {
    name: "Backlight",
    command_topic: topics.backlight,
    retain: true,
    state_topic: topics.state,
    state_value_template: "{{ 'ON' if value_json.backlight else 'OFF' }}",
    ...(isDimmed && brightness),
  }
}
