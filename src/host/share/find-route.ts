import { LcdError } from "../errors.js"
import { sleep } from "../link/clock.js"
import type { Endpoint } from "../link/port.js"
import { Guest } from "./guest.js"
import { Holder } from "./holder.js"
import { Interrupted } from "./messages.js"
import type { Route } from "./route.js"

/** A holder cannot be met just after it has opened the port, or just before it closes it. One that stays so is foreign. */
const PAUSES_MS = [5, 10, 20, 40, 80, 160, 200, 200, 200, 200, 200, 200]

/** Takes the port if it is free, or else becomes its holder's guest. `begin` joins the display or taps the port. */
export async function findRoute(endpoint: Endpoint, begin: (route: Route) => Promise<void>): Promise<Route> {
  const attempt = async (route: Route): Promise<Route | LcdError> => {
    try {
      await begin(route)
      return route
    } catch (error) {
      await route.close()
      const isBusy = route instanceof Holder && error instanceof LcdError && error.code === "port-busy"
      if (isBusy || error instanceof Interrupted) return error
      throw error
    }
  }
  for (let misses = 0; ;) {
    const held = await attempt(new Holder(endpoint))
    if (!(held instanceof LcdError)) return held
    const guest = await Guest.of(endpoint)
    const joined = guest && (await attempt(guest))
    if (joined && !(joined instanceof LcdError)) return joined
    if (guest) misses = 0
    if (misses === PAUSES_MS.length) throw held
    await sleep(endpoint.clock, PAUSES_MS[misses++])
  }
}

/** For a tool that needs the port itself, and cannot be a guest. */
export async function refuseIfHeld(endpoint: Endpoint): Promise<void> {
  const guest = await Guest.of(endpoint)
  if (!guest) return
  await guest.close()
  throw new LcdError("port-busy", `${endpoint.name} is held by ${guest.holderName}. Stop it, and try again.`)
}
