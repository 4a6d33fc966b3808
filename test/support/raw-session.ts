import { encodeRequest } from "../../src/host/link/messages.js"
import { Kind } from "../../src/shared/protocol.js"
import { foreignClient } from "./foreign-client.js"
import { FULLY_WIRED, makeBoard, type RigOptions } from "./rig.js"

export const SESSION = 7

/** A board, and a client that speaks the project's own service with none of the library's logic. */
export async function inSession(options: RigOptions = {}) {
  const board = await makeBoard({ json: FULLY_WIRED, ...options })
  const client = await foreignClient(board)
  const request = (kind: Kind, sequence: number, body: ArrayLike<number> = [], session = SESSION) =>
    client.request(encodeRequest(kind, sequence, session, Uint8Array.from(body)))
  await request(Kind.Hello, 0)
  let sequence = 0
  const update = (...operations: (readonly number[])[]) => request(Kind.Update, ++sequence, operations.flat())
  return { board, client, request, update }
}
