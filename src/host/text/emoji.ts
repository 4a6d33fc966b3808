/** For an emoji that has neither an icon nor a short spelling. */
export const EMOJI_MARK = "*"

/** Each character that the ROM or the font has, and the emoji and other pictures that show as it. */
const ICONS: Record<string, string> = {
  "☀": "🌞🔆🔅🌅🌄",
  "⛅": "🌤🌥",
  "🌧": "🌦",
  "☂": "☔🌂",
  "⚡": "⛈🌩",
  "❄": "🌨☃⛄🥶🧊",
  "🌫": "🌁",
  "💨": "🌬🌪🌀🍃",
  "🌙": "🌛🌜🌚🌝🌒🌘🌃",
  "🌡": "🥵🤒",
  "≈": "🌊",
  "💧": "💦🚿🚰",
  "♪": "♩🎧🎤🎙🎼📻🎸🎹🎷🎺🎻🥁💿📀",
  "▶": "🎬🎥📺",
  "🔊": "🔈🔉📢📣",
  "🔇": "🔕",
  "🔁": "🔂🔄🔃♻",
  "▲": "🔼🔺⏫",
  "▼": "🔽🔻⏬",
  "↑": "⬆",
  "↓": "⬇",
  "←": "⬅",
  "→": "➡",
  "↲": "↩",
  "↗": "📈",
  "↘": "📉",
  "✓": "☑",
  "✗": "✖❎",
  "⚠": "🚨🚧",
  "⛔": "🚫🛑",
  "!": "❗❕",
  "?": "❓❔",
  "+": "➕",
  "-": "➖",
  "÷": "➗",
  // Red, amber and green lamps keep three shapes.
  "●": "🔴⏺⚫🌑🔵🟣🟤🔘",
  "◐": "🟡🟠🌓🌔🌖🌗",
  "○": "🟢⚪⭕🌕",
  "■": "🟥⬛◼◾🟦🟪🟫▰▮",
  "▒": "🟨🟧",
  "□": "🟩⬜◻◽▱▯",
  "★": "🌟✨💫🎉",
  "♥": "💖💗💓💕💙💚💛💜🧡🖤🤍🤎",
  "☺": "😀😃😄😁😆😊😉😎😍😂",
  "☹": "😞😟😢😭😔😕",
  "🕒": "⏰⏱⏲⌚🕰🕐🕑🕓🕔🕕🕖🕗🕘🕙🕚🕛🕜🕝🕞🕟🕠🕡🕢🕣🕤🕥🕦🕧",
  "⌛": "⏳",
  "✉": "📧📨📩📫📬📪📭📥💬",
  "🏠": "🏡",
  "🔔": "🛎",
  "💻": "🖥",
  z: "💤😴",
  "🔒": "🔐🔏",
  "🔑": "🗝",
  "📶": "🛜📡",
}

/** Those that are letters or punctuation, such as ™, 🆗 and flags, keep their spelling. */
const SPELLED = /^[\0-\xff‼⁉™ℹⓂ\u{1f170}-\u{1f202}]/u

/** The blocks of miscellaneous symbols, which are only partly emoji. */
const SYMBOL = /^[\u2600-\u26ff\u2b00-\u2bff]/
const LONGEST_SPELLING = 2

let emoji: RegExp | undefined

/**
 * The one character that stands for an emoji, whatever its skin tone and whatever is joined to it. Undefined for
 * anything else.
 */
export function pictureOf(character: string): string | undefined {
  if (character < "\u2000" || SPELLED.test(character)) return undefined
  // Unicode has reserved the places of emoji that are newer than this Node.
  emoji ??= new RegExp(String.raw`^(?:\p{Emoji}|(?=\p{Cn})\p{Extended_Pictographic})`, "u")
  const [first] = character
  const icon = Object.keys(ICONS).find((icon) => [...ICONS[icon]].includes(first))
  return icon ?? emoji.exec(first)?.[0]
}

/** Whether a spelling is the name of a picture, such as Jupiter for ♃, which would push a reading aside. */
export function isPictureName(character: string, spelling: string): boolean {
  return spelling.length > LONGEST_SPELLING && SYMBOL.test(character)
}
