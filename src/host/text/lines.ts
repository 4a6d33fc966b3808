/* eslint-disable no-control-regex -- control characters are this file's subject */

/** Devices send LF CR, and CR LF that passes through a terminal gains a second CR. */
export const LINE_END = /\r\r?\n|\n\r|[\n\v\f\r\x85\u2028\u2029]/

/**
 * ECMA-48 control sequences, control strings (titles, links, images), other escapes, and the two shifts that
 * `tput sgr0` can send. Every ending is optional, so a sequence that is cut short goes too, and in one pass.
 * Node's own stripVTControlCharacters leaves the text of control strings behind.
 */
export const ESCAPE =
  /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]?|\x1b[\]PX^_][^\x07\x1b\x9c\r\n]*(?:[\x07\x9c]|\x1b\\)?|\x1b[ -/]*[0-~]?|[\x0e\x0f]/g

/** The lines of a text, without terminal escapes. A final line end gives a last, empty line. */
export function plainLines(text: string): string[] {
  return text.replace(ESCAPE, "").split(LINE_END)
}
