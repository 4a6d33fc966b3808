import { setTimeout as sleep } from "node:timers/promises"
import type { MqttClient } from "mqtt"
import { type Display, LcdError } from "../../host/index.js"
import type { Broker, Log } from "./broker.js"
import { discovery } from "./home-assistant.js"
import { Panel, type PanelState } from "./panel.js"
import { readRequest } from "./requests.js"
import { type Topics, topicsOf } from "./topics.js"

export interface PublishOptions extends Log {
  prefix: string
  /** Without it, no Home Assistant discovery is published. */
  discoveryPrefix?: string
  markup?: boolean
  /** The topic segment that names the display. Default: its board's id. */
  name?: string
}

const ONLINE = "online"
const OFFLINE = "offline"
const RETAINED = { qos: 1, retain: true } as const
const GOODBYE_MS = 2000

/** One display on a broker: carries out its commands, and keeps its retained topics up to date. */
export class Publisher {
  private readonly name: string
  private readonly topics: Topics
  private readonly client: MqttClient
  private readonly panel: Panel
  /** Undefined while the board is away. */
  private state: PanelState | undefined
  private isListening = false
  /** The retained payloads that this connection has sent since the board last connected. */
  private readonly published = new Map<string, string>()
  /** The last command that was taken from each topic. */
  private readonly heard = new Map<string, Buffer>()
  private lastComplaint: string | undefined

  constructor(
    private readonly display: Display,
    broker: Broker,
    private readonly options: PublishOptions,
  ) {
    this.name = options.name ?? display.info.id
    this.topics = topicsOf(options.prefix, this.name)
    this.client = broker.open({ topic: this.topics.availability, payload: OFFLINE })
    this.client.on("connect", () => this.subscribe())
    this.client.on("close", () => (this.isListening = false))
    this.client.on("message", (topic, payload, { retain }) => this.receive(topic, payload, retain))
    this.panel = new Panel(display, {
      confirmed: (state) => ((this.state = state), this.announce()),
      failed: (error) => this.complain(undefined, error),
    })
    display.on("disconnect", () => {
      this.state = undefined
      this.published.clear()
      this.announce()
    })
  }

  /** Publishes "offline". If the broker does not acknowledge that in time, the MQTT will publishes it. */
  async close(): Promise<void> {
    const { client } = this
    client.removeAllListeners("message")
    await this.panel.settled()
    this.isListening = false
    if (client.connected) {
      const closed = new Promise<void>((resolve) => client.once("close", resolve))
      client.publish(this.topics.availability, OFFLINE, RETAINED, () => client.end())
      await Promise.race([closed, sleep(GOODBYE_MS, undefined, { ref: false })])
    }
    client.end(true)
    client.stream.destroy()
  }

  private subscribe(): void {
    const { topics } = this
    // A broker sends retained commands in this order, so that rows go on top of the screen.
    const filters = [topics.screen, topics.row("+"), topics.backlight, topics.availability]
    this.client.subscribe(filters, { qos: 1 }, (error) => {
      if (!this.client.connected) return
      if (error)
        return this.options.warn(`The broker refuses to deliver ${filters.join(", ")} (${error.message}).`)
      // A broker that has restarted may have forgotten everything.
      this.published.clear()
      this.isListening = true
      this.announce()
    })
  }

  private receive(topic: string, payload: Buffer, isReplay: boolean): void {
    const { topics } = this
    if (topic === topics.availability) return this.defendAvailability(payload)
    // Retained commands come again with each connection, and would cover newer ones on other topics.
    if (isReplay && this.heard.get(topic)?.equals(payload)) return
    // This is how a retained command is deleted.
    if (topic === topics.backlight && payload.length === 0) return
    try {
      this.panel.take(
        readRequest(topic, payload, { info: this.display.info, topics, markup: this.options.markup }),
      )
      this.heard.set(topic, Buffer.from(payload))
    } catch (error) {
      if (!(error instanceof LcdError)) throw error
      this.complain(topic, error)
    }
  }

  /** The will of an earlier connection, or of the machine that had the board before, can come at any time. */
  private defendAvailability(payload: Buffer): void {
    if (!this.state || !payload.equals(Buffer.from(OFFLINE))) return
    this.published.delete(this.topics.availability)
    this.announce()
  }

  /** Availability goes last, so that whoever sees "online" finds the rest in place. */
  private announce(): void {
    if (!this.isListening) return
    const { topics, name, state } = this
    const { info } = this.display
    if (state) {
      const { discoveryPrefix } = this.options
      const entities = discoveryPrefix === undefined ? [] : discovery(discoveryPrefix, name, info, topics)
      for (const [topic, payload] of entities) this.retain(topic, payload)
      const { id, module, columns, rows, rom, backlight, firmwareVersion } = info
      this.retain(topics.info, JSON.stringify({ id, module, columns, rows, rom, backlight, firmwareVersion }))
      this.retain(topics.state, JSON.stringify(state))
    }
    this.retain(topics.availability, state ? ONLINE : OFFLINE)
  }

  private retain(topic: string, payload: string): void {
    if (this.published.get(topic) === payload) return
    this.published.set(topic, payload)
    this.client.publish(topic, payload, RETAINED)
  }

  private complain(topic: string | undefined, { code, message }: LcdError): void {
    if (this.isListening) this.client.publish(this.topics.error, JSON.stringify({ topic, code, message }))
    // A sender that repeats its mistake must not fill the log.
    if (message !== this.lastComplaint) this.options.warn(`${this.name}: ${message}`)
    this.lastComplaint = message
  }
}
