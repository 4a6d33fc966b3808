/** Marks, skin tones, tags, Hangul vowels and finals, half-width voicing marks, and emoji after a joiner. */
const EXTENDER =
  String.raw`[\p{M}\u{e0020}-\u{e007f}\u1160-\u11ff\uff9e\uff9f]|(?<![\0-\xff])\p{Emoji_Modifier}` +
  String.raw`|\u200d\p{Extended_Pictographic}?`

/** Unicode's stream-safe limit. Normalising a longer pile of marks takes quadratic time. */
const MAX_EXTENDERS = 30

let pattern: RegExp | undefined

/** Characters as a reader sees them. Intl.Segmenter would do, but on Node 20 its time is quadratic. */
export function* graphemes(text: string): Generator<string> {
  pattern ??= new RegExp(String.raw`\p{Cc}|(?:\p{RI}{2}|[^])(?:${EXTENDER}){0,${MAX_EXTENDERS}}`, "uy")
  for (let at = 0; at < text.length;) {
    // Nothing below U+0300 extends a character, so ASCII is spared the pattern.
    let grapheme = text[at]
    if (text.charCodeAt(at) >= 0x300 || text.charCodeAt(at + 1) >= 0x300) {
      pattern.lastIndex = at
      grapheme = pattern.exec(text)![0]
    }
    at += grapheme.length
    yield grapheme
  }
}
