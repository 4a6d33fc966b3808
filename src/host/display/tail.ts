import { LcdError } from "../errors.js"
import { type InputOptions, TailBuffer } from "../text/index.js"
import type { Display } from "./display.js"
import { UpdateLoop } from "./update-loop.js"

/** Shows a stream's newest lines until it ends. An outage is an error only if it outlasts the last update. */
export async function tail(
  display: Display,
  stream: AsyncIterable<Uint8Array | string>,
  { encoding }: InputOptions = {},
): Promise<void> {
  const buffer = new TailBuffer({ columns: display.columns, rows: display.rows, encoding })
  let failure: Error | undefined
  const send = async (): Promise<void> => {
    await display.showTail(buffer.lines).catch((error: Error) => {
      if (!(error instanceof LcdError && error.code === "timeout")) failure = error
    })
  }
  const updates = new UpdateLoop(send, () => !failure)
  try {
    for await (const chunk of stream) {
      if (failure) throw failure
      buffer.push(chunk)
      updates.request()
    }
    buffer.end()
  } finally {
    await updates.settled()
  }
  await display.showTail(buffer.lines)
}
