import { checkChoice } from "./arguments.js"

/** Each icon is an ordinary character, so a ROM that has it spends no slot on it. */
const ICONS = {
  battery: "🔋",
  "battery-low": "🪫",
  bell: "🔔",
  bolt: "⚡",
  check: "✓",
  clock: "🕒",
  cloud: "☁",
  cross: "✗",
  degree: "°",
  down: "↓",
  drop: "💧",
  frown: "☹",
  heart: "♥",
  home: "⌂",
  hourglass: "⌛",
  left: "←",
  lock: "🔒",
  mail: "✉",
  note: "♪",
  pause: "⏸",
  play: "▶",
  plug: "🔌",
  rain: "☂",
  right: "→",
  signal: "📶",
  smile: "☺",
  snow: "❄",
  speaker: "🔊",
  star: "★",
  stop: "■",
  sun: "☀",
  thermometer: "🌡",
  unlock: "🔓",
  up: "↑",
  warning: "⚠",
}

export type IconName = keyof typeof ICONS

export const iconNames = Object.keys(ICONS) as readonly IconName[]

export function icon(name: IconName): string {
  return ICONS[checkChoice("An icon's name", name, iconNames)]
}
