import { LcdError } from "../errors.js"
import { type InputOptions, TailBuffer } from "../text/index.js"
import type { Display } from "./display.js"

/**
 * Shows a stream's newest lines until it ends. One update is in flight at a time, and what comes meanwhile only
 * changes the next. An outage is ridden out, unless it covers the last update.
 */
export async function tail(
  display: Display,
  stream: AsyncIterable<Uint8Array | string>,
  { encoding }: InputOptions = {},
): Promise<void> {
  const buffer = new TailBuffer({ columns: display.columns, rows: display.rows, encoding })
  let isStale = false
  let sending: Promise<void> | undefined
  let failure: Error | undefined
  const send = async (): Promise<void> => {
    while (isStale && !failure) {
      isStale = false
      await display.showTail(buffer.lines).catch((error: Error) => {
        if (!(error instanceof LcdError && error.code === "timeout")) failure = error
      })
    }
    sending = undefined
  }
  try {
    for await (const chunk of stream) {
      if (failure) throw failure
      buffer.push(chunk)
      isStale = true
      sending ??= send()
    }
    buffer.end()
  } finally {
    await sending
  }
  await display.showTail(buffer.lines)
}
