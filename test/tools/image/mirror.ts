import { once } from "node:events"
import { createServer, type RequestListener } from "node:http"
import type { AddressInfo } from "node:net"
import type { TestContext } from "node:test"

/** A web server on loopback, in place of the runtime's release. After `close`, its address is offline. */
export async function startMirror(t: TestContext, answer: RequestListener = () => {}) {
  const requests: string[] = []
  const server = createServer((request, response) => (requests.push(request.url!), answer(request, response)))
  await once(server.listen(0, "127.0.0.1"), "listening")
  const close = () => new Promise((closed) => server.close(closed).closeAllConnections())
  t.after(close)
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests, close }
}
