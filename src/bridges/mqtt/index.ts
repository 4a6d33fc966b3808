import { setTimeout as sleep } from "node:timers/promises"
import type { Display } from "../../host/index.js"
import type { BrokerAddress } from "./address.js"
import { Broker } from "./broker.js"
import { Finder, type FinderOptions } from "./finder.js"
import { Publisher, type PublishOptions } from "./publisher.js"

export { PASSWORD_VARIABLE, readAddress } from "./address.js"
export { checkPrefix } from "./topics.js"

export interface ServeOptions extends PublishOptions {
  address: BrokerAddress
  stopped: Promise<void>
}

const SCAN_MS = 3000

/** Serves one display until `stopped`, and leaves it open. */
export async function serveDisplay(display: Display, options: ServeOptions): Promise<void> {
  const broker = new Broker(options.address, options)
  const publisher = publish(display, broker, options)
  const refusal = await Promise.race([options.stopped, broker.refusal])
  await publisher.close()
  if (refusal) throw refusal
}

/** Serves every display that is there or comes later, until `stopped`. */
export async function serveDisplays(
  options: ServeOptions & FinderOptions & { scanMs?: number },
): Promise<void> {
  const broker = new Broker(options.address, options)
  const finder = new Finder(options)
  const publishers: Publisher[] = []
  const ending = new AbortController()
  const { signal } = ending
  const ended = Promise.race([options.stopped, broker.refusal]).finally(() => ending.abort())
  const scan = (): Promise<void> =>
    finder.scan((display) => publishers.push(publish(display, broker, options)))
  try {
    await scan()
    if (publishers.length === 0)
      options.say("Waiting for a display. One behind a USB serial adapter needs --port.")
    while (await sleep(options.scanMs ?? SCAN_MS, true, { signal }).catch(() => false)) await scan()
  } finally {
    await Promise.all(publishers.map((publisher) => publisher.close()))
    await finder.close()
  }
  const refusal = await ended
  if (refusal) throw refusal
}

function publish(display: Display, broker: Broker, options: PublishOptions): Publisher {
  const { id, module, port } = display.info
  const { name = id, prefix, say, warn } = options
  say(`Serving the ${module} on ${port} as ${prefix}/${name}`)
  display.on("disconnect", (error) => warn(`${name}: ${error.message} Waiting for it.`))
  display.on("reconnect", () => say(`${name} is back, on ${display.info.port}.`))
  return new Publisher(display, broker, options)
}
