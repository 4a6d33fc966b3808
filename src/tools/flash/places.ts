import { LcdError } from "../../host/errors.js"
import type { Endpoint } from "../../host/link/port.js"
import { type Candidate, type FindPorts, listed } from "../../host/link/ports.js"
import { sharedEndpoint } from "../../host/share/endpoint.js"
import { RuntimeDevice } from "./runtime-device.js"

/** The ports as they were before flashing, and so where the board may be afterwards. */
export class Places {
  private constructor(
    readonly named: Endpoint | undefined,
    readonly before: Candidate[],
    private readonly findPorts: FindPorts,
    /** The board's port, if the system lists it. */
    public target: Candidate | undefined,
  ) {}

  static async survey(named: Endpoint | undefined, findPorts: FindPorts): Promise<Places> {
    const before = await findPorts()
    return new Places(named, before, findPorts, named && listed(named, before))
  }

  /** The one board that runs DeviceScript, if there is one. Unless a port is named, only runtimes' ports are probed. */
  async findRunning(id?: string): Promise<RuntimeDevice | undefined> {
    const endpoints = this.named
      ? [this.named]
      : this.before.filter(({ kind }) => kind === "runtime").map(({ endpoint }) => endpoint)
    const sightings = await Promise.all(endpoints.map((endpoint) => look(endpoint, id)))
    const devices = sightings.filter((sighting) => sighting instanceof RuntimeDevice)
    // A port that cannot be opened may be the board that was meant.
    const problems = sightings.filter((sighting) => sighting instanceof LcdError)
    if (devices.length === 1 && (problems.length === 0 || id !== undefined)) {
      this.target ??= listed(devices[0].connection.endpoint, this.before)
      return devices[0]
    }
    for (const device of devices) await device.close()
    const lines = [...devices.map(({ port, id }) => `${port}  id ${id}`), ...problems.map((p) => p.message)]
    if (lines.length > 1)
      throw new LcdError("several-displays", `Choose a board with --port or --id:\n  ${lines.join("\n  ")}`)
    if (problems.length > 0) throw problems[0]
    if (id !== undefined) throw new LcdError("no-display", `No running board has the id ${id}.`)
    return undefined
  }

  /** A board may come back on another path and with another USB identity. Other attached boards are left alone. */
  async now(): Promise<Endpoint[]> {
    const { named, target } = this
    const ports = await this.findPorts()
    const isTarget = (port: Candidate): boolean => port.usbIdentity === target?.usbIdentity
    const isNew = (port: Candidate): boolean =>
      this.before.every((old) => old.usbIdentity !== port.usbIdentity)
    const atNamed = named && listed(named, ports)
    const keepsNamed = named && (!atNamed || isTarget(atNamed))
    const arrived = ports.filter(
      (port) =>
        port.kind === "runtime" && (isTarget(port) || isNew(port)) && !(keepsNamed && port === atNamed),
    )
    return [...(keepsNamed ? [named] : []), ...arrived.map(({ endpoint }) => endpoint)].map(sharedEndpoint)
  }
}

/** Undefined if the port is absent, or has no runtime, or another board's. */
async function look(endpoint: Endpoint, id?: string): Promise<RuntimeDevice | LcdError | undefined> {
  try {
    const device = await RuntimeDevice.open(sharedEndpoint(endpoint))
    if (device.id.startsWith(id?.toLowerCase() ?? "")) return device
    await device.close()
    return undefined
  } catch (error) {
    if (!(error instanceof LcdError)) throw error
    return error.code === "port-busy" || error.code === "no-permission" ? error : undefined
  }
}
