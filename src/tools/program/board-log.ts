import { LcdError } from "../../host/errors.js"
import { sleep } from "../../host/link/clock.js"
import type { Endpoint } from "../../host/link/port.js"
import { endpointOf, type FindPorts, systemPorts } from "../../host/link/ports.js"
import { Places } from "../flash/places.js"
import type { RuntimeDevice } from "../flash/runtime-device.js"
import { keepLogFlowing } from "./log-flow.js"

export interface BoardChoice {
  port?: string | Endpoint
  id?: string
  /** In place of the system's ports. */
  findPorts?: FindPorts
}

export interface LogListener {
  /** The board is there, for the first time or again, and holds the program with this SHA-256. */
  connected(port: string, programHash: string): void
  line(line: string): void
  lost(): void
}

const POLL_MS = 100
const RETRY_MS = 250

/** Any board that runs DeviceScript, whatever its program does, also while another of our programs holds its port. */
export async function findBoard({ port, id, findPorts = systemPorts }: BoardChoice): Promise<RuntimeDevice> {
  const named = port === undefined ? undefined : endpointOf(port)
  const places = await Places.survey(named, named ? () => Promise.resolve([]) : findPorts)
  const device = await places.findRunning(id)
  if (device) return device
  const where = named ? `on ${named.name}` : "on any port"
  throw new LcdError(
    "no-display",
    `No board runs DeviceScript ${where}. Plug it in, or name its port with --port.`,
  )
}

/** Passes on every line of a board's log until `signal`, also across resets and replugging. It closes `first`. */
export async function followLog(
  first: RuntimeDevice,
  choice: BoardChoice,
  listener: LogListener,
  signal: AbortSignal,
): Promise<void> {
  let device: RuntimeDevice | undefined = first
  while (true) {
    try {
      device ??= await findBoard({ ...choice, id: first.id })
      listener.connected(device.port, await device.programHash())
      device.followLog((line) => listener.line(line))
      await untilGone(device, signal)
      if (!signal.aborted) listener.lost()
    } catch (error) {
      if (!(error instanceof LcdError)) throw error
    } finally {
      await device?.close()
      device = undefined
    }
    if (!signal.aborted) await sleep(first.connection.clock, RETRY_MS)
    if (signal.aborted) return
  }
}

async function untilGone({ connection }: RuntimeDevice, signal: AbortSignal): Promise<void> {
  let isGone = false
  connection.listen({ packet: () => {}, ended: () => (isGone = true) })
  const stopFlow = keepLogFlowing(connection)
  while (!isGone && !signal.aborted) await sleep(connection.clock, POLL_MS)
  stopFlow()
}
