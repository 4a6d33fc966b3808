/** What a terminal obeys, or reorders a line for. Tabs and line feeds are left to a message's own layout. */
// eslint-disable-next-line no-control-regex -- they are this file's subject
const CONTROLS = /[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g

/** Makes a message safe to print, whatever it quotes. The escapes are JSON's, so JSON stays valid. */
export function escapeControls(message: string): string {
  return message.replace(CONTROLS, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`)
}
