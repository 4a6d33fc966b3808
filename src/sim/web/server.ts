import { readdirSync, readFileSync } from "node:fs"
import { createServer, type IncomingMessage } from "node:http"
import { extname, join } from "node:path"
import { LcdError } from "../../host/errors.js"
import { packageRoot } from "../../host/package.js"
import type { SimulatedBoard } from "../board.js"
import { listenOnLoopback, LOOPBACK, type Served } from "../serve.js"
import { actionsOn, TaskQueue } from "./actions.js"
import { BusLog } from "./bus-log.js"
import { checkSender, readFields, Refusal } from "./request.js"
import { snapshot } from "./snapshot.js"

interface HttpReply {
  status?: number
  type: string
  body: string | Buffer
}

const PAGE_FOLDER = join(packageRoot, "src/sim/web/page")
const FILE_TYPES = new Map([
  [".html", "text/html"],
  [".css", "text/css"],
  [".js", "text/javascript"],
  [".svg", "image/svg+xml"],
])

const HEADERS = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
}

export const MAX_CONNECTIONS = 64
/** Longer than an action waits for a board that does not answer. */
const IDLE_MS = 60_000

/**
 * A live picture of the board's module, for a browser on this machine. Port 0 takes any free one. The page asks
 * for each picture and nothing is pushed, so a slow client holds one answer at most.
 */
export async function serveWeb(board: SimulatedBoard, port = 0): Promise<Served> {
  const files = pageFiles()
  const tasks = new TaskQueue(board)
  const actions = actionsOn(board, tasks)
  const log = new BusLog(board.module)

  async function replyTo(request: IncomingMessage): Promise<HttpReply> {
    checkSender(request)
    const { method, url = "" } = request
    const [path] = url.split("?")
    const action = actions.get(path)
    const file = files.get(path)
    if (method === "POST" && action) return json((await action(await readFields(request))) ?? {})
    if (method === "GET" && path === "/state") return json(snapshot(board, log))
    if (method === "GET" && file) return file
    throw new Refusal(404, "Nothing is here.")
  }

  const server = createServer((request, response) => {
    // It has asked again without taking the last answer, which no browser does. Its answers would pile up.
    if (!response.socket) return void request.socket.destroy()
    void replyTo(request)
      .catch((error: Error) => ({ status: statusOf(error), type: "text/plain", body: error.message }))
      .then(({ status = 200, type, body }) => {
        response.writeHead(status, { ...HEADERS, "content-type": `${type}; charset=utf-8` }).end(body)
      })
  })
  server.maxConnections = MAX_CONNECTIONS
  server.timeout = IDLE_MS
  const close = async (): Promise<void> => {
    const closed = new Promise((resolve) => server.close(resolve))
    server.closeAllConnections()
    log.stop()
    await Promise.all([closed, tasks.close()])
  }
  try {
    return { address: `http://${LOOPBACK}:${await listenOnLoopback(server, port)}/`, close }
  } catch (error) {
    await close()
    throw error
  }
}

/** Read once, so that no request names a path on the disk. */
function pageFiles(): Map<string, HttpReply> {
  const files = new Map<string, HttpReply>()
  for (const name of readdirSync(PAGE_FOLDER)) {
    const type = FILE_TYPES.get(extname(name))
    const path = name === "index.html" ? "/" : `/${name}`
    if (type) files.set(path, { type, body: readFileSync(join(PAGE_FOLDER, name)) })
  }
  return files
}

function json(value: object): HttpReply {
  return { type: "application/json", body: JSON.stringify(value) }
}

function statusOf(error: Error): number {
  if (error instanceof Refusal) return error.status
  if (!(error instanceof LcdError)) return 500
  return error.code.startsWith("bad-") || error.code === "unsupported" ? 400 : 502
}
