import { LcdError, refuse } from "../errors.js"
import type { Endpoint } from "../link/port.js"
import { type Candidate, endpointOf, type FindPorts, listed, systemPorts } from "../link/ports.js"
import { Router } from "../share/router.js"
import { checkOptions, checkWhole, quote } from "../text/arguments.js"
import type { DisplayInfo } from "./description.js"
import { Display } from "./display.js"
import { placesFor } from "./places.js"

export interface ConnectOptions {
  /**
   * A serial port, the address of an `lcd sim`, or a SimulatedBoard. Default: NIBBLE_LCD_PORT, unless `id` or
   * `findPorts` is given; else the one attached display.
   */
  port?: string | Endpoint
  /** Picks a board by its identity, or by the first digits of it. */
  id?: string
  /** How long a call may take before it rejects. Default: 5000. */
  timeoutMs?: number
  /** Whether to look for a lost board and restore its screen. Default: true. */
  reconnect?: boolean
  /** In place of the system's list of serial ports. */
  findPorts?: FindPorts
}

/** A port that may have a display: `display` says what answered there, or `problem` why nothing did. */
export interface Listing {
  port: string
  display?: DisplayInfo
  problem?: LcdError
}

type Sighting = Listing & { router?: Router }
/** `ports` is the list that the endpoint was taken from. */
type Open = (endpoint: Endpoint, ports?: Candidate[]) => Promise<Router>

const TIMEOUT_MS = 5000
const BEHIND_ADAPTER =
  "If it has been flashed: an ESP32-S2 or -S3 answers only on its native USB socket, not the UART one, and a plain " +
  "CP2102 cannot reach the link's 1,500,000 baud (a CP2102N can)."

export async function connect(options: ConnectOptions = {}): Promise<Display> {
  checkOptions("connect()", options, ["port", "id", "timeoutMs", "reconnect", "findPorts"])
  const { id, findPorts = systemPorts } = options
  const {
    port = id === undefined && !options.findPorts ? process.env.NIBBLE_LCD_PORT || undefined : undefined,
  } = options
  const timeoutMs = checkWhole("timeoutMs", options.timeoutMs ?? TIMEOUT_MS, 1, 86_400_000)
  if (id !== undefined && !/^[0-9a-f]{1,16}$/i.test(id)) {
    refuse(`A board's id is up to 16 hexadecimal digits, as \`lcd list\` shows it, not ${quote(id)}.`)
  }
  const reconnect = options.reconnect !== false
  const open: Open = (endpoint, ports) => {
    const isListed = endpoint.system === "serial" || options.findPorts
    const places = placesFor(endpoint, isListed ? findPorts : undefined, ports)
    return Router.open(endpoint, { id, timeoutMs, reconnect, places })
  }
  if (port === undefined) return new Display(await onlyDisplay(await survey(findPorts, open), id))
  const endpoint = endpointOf(port)
  try {
    return new Display(await open(endpoint))
  } catch (error) {
    if (!(error instanceof LcdError && error.code === "no-runtime")) throw error
    if (listed(endpoint, await findPorts().catch(() => []))?.kind !== "adapter") throw error
    throw new LcdError(error.code, `${error.message} ${BEHIND_ADAPTER}`)
  }
}

/** Without `port`, it asks only the ports whose USB identity is a DeviceScript runtime's. */
export async function listDisplays(
  options: Pick<ConnectOptions, "port" | "findPorts"> = {},
): Promise<Listing[]> {
  const { port, findPorts = systemPorts } = options
  const open: Open = (endpoint) =>
    Router.open(endpoint, { timeoutMs: TIMEOUT_MS, reconnect: false, places: placesFor(endpoint) })
  const sightings = port ? [await look(endpointOf(port), open)] : await survey(findPorts, open)
  await closeAll(sightings)
  return sightings.map(({ port, display, problem }) => ({ port, display, problem }))
}

async function survey(findPorts: FindPorts, open: Open): Promise<Sighting[]> {
  const ports = await findPorts()
  const ask = async ({ endpoint, kind }: Candidate): Promise<Sighting> => {
    if (kind === "runtime") return look(endpoint, () => open(endpoint, ports))
    const port = endpoint.name
    const message = `${port} is a USB serial adapter, and was not asked. If an ESP32 is behind it, use --port ${port}.`
    return { port, problem: new LcdError("no-display", message) }
  }
  return Promise.all(ports.filter(({ kind }) => kind !== "other").map(ask))
}

async function look(endpoint: Endpoint, open: Open): Promise<Sighting> {
  const port = endpoint.name
  try {
    const router = await open(endpoint)
    return { port, router, display: router.state.info }
  } catch (problem) {
    if (problem instanceof LcdError) return { port, problem }
    throw problem
  }
}

async function onlyDisplay(sightings: Sighting[], id?: string): Promise<Router> {
  // A port that cannot be opened may be the display that was meant.
  const possible = sightings.filter(
    ({ router, problem }) =>
      router ?? (id === undefined && ["port-busy", "no-permission"].includes(problem!.code)),
  )
  if (possible.length === 1 && possible[0].router) return possible[0].router
  await closeAll(sightings)
  const lines = (list: Sighting[]): string =>
    list.map((sighting) => `\n  ${describeListing(sighting)}`).join("")
  if (possible.length > 1) {
    throw new LcdError("several-displays", `Choose a display with --port or --id:${lines(possible)}`)
  }
  const problems = sightings.filter(({ problem }) => problem?.code !== "no-display")
  if (problems.length === 1 || possible.length === 1) throw (possible[0] ?? problems[0]).problem!
  const none = id === undefined ? "No display is attached" : `No attached display has the id ${id}`
  throw new LcdError("no-display", `${none}. Plug one in.${lines(sightings)}`)
}

export function describeListing({ port, display, problem }: Listing): string {
  if (!display) return problem!.message
  const size = `${display.columns}x${display.rows}`
  const module = display.module.startsWith(size) ? display.module : `${display.module} (${size})`
  return `${port}  id ${display.id}  ${module}  firmware ${display.firmwareVersion}`
}

async function closeAll(sightings: Sighting[]): Promise<void> {
  for (const { router } of sightings) await router?.close()
}
