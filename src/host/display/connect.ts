import { LcdError, refuse } from "../errors.js"
import type { Endpoint } from "../link/port.js"
import { type Candidate, endpointOf, type FindPorts, listed, systemPorts } from "../link/ports.js"
import { checkOptions, checkWhole, quote } from "../text/arguments.js"
import { attach, type Attachment } from "./attach.js"
import type { DisplayInfo } from "./description.js"
import { DirectDisplay } from "./direct.js"
import { Display } from "./display.js"

export interface ConnectOptions {
  /** A serial port, the address of an `lcd sim`, or a SimulatedBoard. Default: the one attached display. */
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

type Sighting = Listing & { board?: Attachment }

export async function connect(options: ConnectOptions = {}): Promise<Display> {
  checkOptions("connect()", options, ["port", "id", "timeoutMs", "reconnect", "findPorts"])
  const { port, id, findPorts = systemPorts } = options
  const timeoutMs = checkWhole("timeoutMs", options.timeoutMs ?? 5000, 1, 86_400_000)
  if (id !== undefined && !/^[0-9a-f]{1,16}$/i.test(id)) {
    refuse(`A board's id is up to 16 hexadecimal digits, as \`lcd list\` shows it, not ${quote(id)}.`)
  }
  const board = port === undefined ? await onlyDisplay(findPorts, id) : await attach(endpointOf(port), id)
  const { connection } = board.session
  const isSerial = typeof port === "string" ? !port.startsWith("tcp:") : port === undefined
  const places = placesFor(connection.endpoint, isSerial || options.findPorts ? findPorts : undefined)
  try {
    const settings = { timeoutMs, places: options.reconnect === false ? undefined : places }
    return new Display(await DirectDisplay.open(board, settings))
  } catch (error) {
    await connection.close()
    throw error
  }
}

/** Without `port`, it asks only the ports whose USB identity is a DeviceScript runtime's. */
export async function listDisplays(
  options: Pick<ConnectOptions, "port" | "findPorts"> = {},
): Promise<Listing[]> {
  const { port, findPorts = systemPorts } = options
  const sightings = port
    ? [await look({ endpoint: endpointOf(port), kind: "runtime" })]
    : await survey(findPorts)
  await closeAll(sightings)
  return sightings.map(({ port, display, problem }) => ({ port, display, problem }))
}

async function survey(findPorts: FindPorts, id?: string): Promise<Sighting[]> {
  const candidates = (await findPorts()).filter(({ kind }) => kind !== "other")
  return Promise.all(candidates.map((candidate) => look(candidate, id)))
}

async function look({ endpoint, kind }: Omit<Candidate, "usbIdentity">, id?: string): Promise<Sighting> {
  const port = endpoint.name
  if (kind === "adapter") {
    const message = `${port} is a USB serial adapter, and was not asked. If an ESP32 is behind it, use --port ${port}.`
    return { port, problem: new LcdError("no-display", message) }
  }
  try {
    const board = await attach(endpoint, id)
    return { port, board, display: board.info }
  } catch (problem) {
    if (problem instanceof LcdError) return { port, problem }
    throw problem
  }
}

async function onlyDisplay(findPorts: FindPorts, id?: string): Promise<Attachment> {
  const sightings = await survey(findPorts, id)
  // A port that cannot be opened may be the display that was meant.
  const possible = sightings.filter(
    ({ board, problem }) =>
      board ?? (id === undefined && ["port-busy", "no-permission"].includes(problem!.code)),
  )
  if (possible.length === 1 && possible[0].board) return possible[0].board
  await closeAll(sightings)
  const lines = (list: Sighting[]): string =>
    list.map((sighting) => `\n  ${describeListing(sighting)}`).join("")
  if (possible.length > 1) {
    throw new LcdError("several-displays", `Choose a display with --port or --id:${lines(possible)}`)
  }
  const problems = sightings.filter(({ problem }) => problem?.code !== "no-display")
  if (problems.length === 1 || possible.length === 1) throw (possible[0] ?? problems[0]).problem!
  const none = id === undefined ? "No display is attached" : `No attached display has the id ${id}`
  throw new LcdError("no-display", `${none}. Plug one in, or try --sim.${lines(sightings)}`)
}

export function describeListing({ port, display, problem }: Listing): string {
  if (!display) return problem!.message
  const size = `${display.columns}x${display.rows}`
  const module = display.module.startsWith(size) ? display.module : `${display.module} (${size})`
  return `${port}  id ${display.id}  ${module}  firmware ${display.firmwareVersion}`
}

async function closeAll(sightings: Sighting[]): Promise<void> {
  for (const { board } of sightings) await board?.session.connection.close()
}

/** A path may pass to another device while the board is away, so a USB board is followed by its USB identity. */
function placesFor(first: Endpoint, findPorts?: FindPorts): () => Promise<Endpoint[]> {
  if (!findPorts) return () => Promise.resolve([first])
  const atFirst = findPorts().then(async (earlier) => ({ earlier, own: await listed(first, earlier) }))
  return async () => {
    const [{ earlier, own }, ports] = await Promise.all([atFirst, findPorts()])
    if (!own) return [first]
    // Cheap adapters have no serial number, so one that stood beside the board is someone else's.
    const isForeign = ({ kind, endpoint }: Candidate): boolean =>
      kind !== "runtime" && earlier.some((other) => other !== own && other.endpoint.name === endpoint.name)
    return ports
      .filter((port) => port.usbIdentity === own.usbIdentity && !isForeign(port))
      .map((port) => port.endpoint)
  }
}
