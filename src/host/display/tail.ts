import { LcdError } from "../errors.js"
import { checkPlace, type InputOptions, TailBuffer } from "../text/index.js"
import type { Display } from "./display.js"
import { UpdateLoop } from "./update-loop.js"

export interface TailOptions extends InputOptions {
  /** Keep the newest line in this row, cut at its end, and leave the other rows alone. Default: scroll them all. */
  row?: number
  /** Called once for bytes that are not in the encoding, and once for cut lines. Default: `process.emitWarning`. */
  onWarning?: (message: string) => void
}

/** Shows a stream's newest lines until it ends. An outage is an error only if it outlasts the last update. */
export async function tail(
  display: Display,
  stream: AsyncIterable<Uint8Array | string>,
  { encoding, row, onWarning = (message): void => process.emitWarning(message) }: TailOptions = {},
): Promise<void> {
  const { columns } = display
  const oneRow = row !== undefined
  if (oneRow) checkPlace({ row, column: 0 }, display)
  const buffer = new TailBuffer({
    columns,
    rows: oneRow ? 1 : display.rows,
    keepStart: oneRow,
    encoding,
    onWarning,
  })
  let wasCut = false
  const show = async (): Promise<void> => {
    const { lines } = buffer
    const { cut } = await (oneRow ? display.setRow(row, lines[0] ?? "") : display.showTail(lines))
    if (cut && !wasCut) onWarning(`A line does not fit the ${columns} columns of row ${row}, and was cut.`)
    wasCut ||= cut
  }

  let failure: Error | undefined
  const send = (): Promise<void> =>
    show().catch((error: Error) => {
      if (!(error instanceof LcdError && error.code === "timeout")) failure = error
    })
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
  await show()
}
