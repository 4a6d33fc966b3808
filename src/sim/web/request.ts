import type { IncomingMessage } from "node:http"
import { LOOPBACK } from "../serve.js"

/** A request that the server will not serve, with its HTTP status. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message)
  }
}

export type Fields = Record<string, unknown>

export const MAX_BODY_BYTES = 16 * 1024

/** Another site can reach loopback through the user's browser: directly, or by pointing its own name here. */
export function checkSender({ headers, socket }: IncomingMessage): void {
  const own = [LOOPBACK, "localhost"].map((name) => new URL(`http://${name}:${socket.localPort}`))
  const asked = own.find(({ host }) => host === headers.host?.toLowerCase())
  if (!asked) throw new Refusal(403, `This page is served only as ${own.join(" and ")}.`)
  if (headers.origin !== undefined && headers.origin !== asked.origin) {
    throw new Refusal(403, "Requests from other origins are refused.")
  }
}

export async function readFields(request: IncomingMessage): Promise<Fields> {
  // No form can send this type, and no other site's script can without a preflight, which is refused.
  if (!/^application\/json\s*(;|$)/i.test(request.headers["content-type"] ?? "")) {
    throw new Refusal(415, "Send application/json.")
  }
  const body = await readBody(request)
  let fields: unknown
  try {
    fields = JSON.parse(body)
  } catch {
    throw new Refusal(400, "The body is not JSON.")
  }
  if (typeof fields === "object" && fields !== null && !Array.isArray(fields)) return fields as Fields
  throw new Refusal(400, "The body must be a JSON object.")
}

function readBody(request: IncomingMessage): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = []
    let bytes = 0
    request
      .on("data", (chunk: Buffer) => {
        bytes += chunk.length
        // The rest is read and dropped: to close on unread bytes would reset the connection, and lose the answer.
        if (bytes > MAX_BODY_BYTES) reject(new Refusal(413, `Send at most ${MAX_BODY_BYTES / 1024} KB.`))
        else chunks.push(chunk)
      })
      .on("end", () => resolve(Buffer.concat(chunks).toString()))
      .on("error", () => reject(new Refusal(400, "The request was cut short.")))
  })
}
