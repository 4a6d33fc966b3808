import { sleep } from "../link/clock.js"
import { type Endpoint, openedBy, type Port, type PortListener } from "../link/port.js"
import { findRoute } from "./find-route.js"
import type { Route } from "./route.js"

/**
 * The raw bytes of a port, whether or not another of our programs holds it. The port needs no firmware behind it.
 * It stays open across a change of holder, during which bytes are lost.
 */
export function sharedEndpoint(endpoint: Endpoint): Endpoint {
  return openedBy(endpoint, (listener) => openShared(endpoint, listener))
}

async function openShared(endpoint: Endpoint, listener: PortListener): Promise<Port> {
  let tap: Pick<Port, "write"> | undefined
  let isClosed = false
  const lost = (): void => void (isClosed || ((isClosed = true), listener.lost()))
  const find = async (): Promise<Route> => {
    const route = await findRoute(endpoint, async (route) => {
      tap = await route.tap({ data: (bytes) => listener.data(bytes), lost })
    })
    void route.ended.then((pauseMs) => {
      if (!isClosed) current = sleep(endpoint.clock, pauseMs).then(find).catch(lost)
    })
    return route
  }
  let current: Promise<Route | void> = find()
  await current
  return {
    write: (bytes) => tap?.write(bytes),
    close: async () => {
      isClosed = true
      await (await current)?.close()
    },
  }
}
