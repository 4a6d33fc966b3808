import { setTimeout as sleep } from "node:timers/promises"
import type { IPublishPacket, MqttClient } from "mqtt"
import type { Display, LcdError } from "../../host/index.js"
import type { Broker, Log } from "./broker.js"
import { discovery, KEY_EVENT, type Names } from "./home-assistant.js"
import { Inbox } from "./inbox.js"
import { readJsonObject, textsIn, toJson } from "./json.js"
import { Panel, type PanelState } from "./panel.js"
import type { RequestContext } from "./requests.js"
import { type Topics, topicsOf } from "./topics.js"
import type { Transport } from "./transport.js"

export interface PublishOptions extends Log, Pick<RequestContext, "markup" | "staleMs"> {
  prefix: string
  /** Without it, no Home Assistant discovery is published. */
  discoveryPrefix?: string
  /** The topic segment that names the display. Default: its board's id. */
  name?: string
}

const ONLINE = "online"
const OFFLINE = "offline"
const RETAINED = { qos: 1, retain: true } as const
const GOODBYE_MS = 2000
/** How soon `state` follows what other programs write. */
const CHECK_MS = 1000
const MAX_LOGGED = 100

/** One display on a broker: hands on its commands, and keeps its retained topics up to date. */
export class Publisher {
  private readonly name: string
  private readonly topics: Topics
  private readonly client: MqttClient
  private readonly panel: Panel
  private readonly inbox: Inbox
  private readonly checks: NodeJS.Timeout
  private isListening = false
  /** The retained payloads that this connection has sent since the board last connected. */
  private readonly published = new Map<string, string>()
  /** The last payloads that the broker has sent on our own topics. */
  private readonly found = new Map<string, string>()
  private lastState: PanelState | undefined
  private wasAway = false
  /** Since the board was last there. */
  private hasHeardOffline = false
  private readonly logged = new Set<string>()

  constructor(
    private readonly display: Display,
    broker: Broker,
    private readonly options: PublishOptions,
  ) {
    this.name = options.name ?? display.info.id
    const topics = (this.topics = topicsOf(options.prefix, this.name))
    const client = (this.client = broker.open({ topic: topics.availability, payload: OFFLINE }))
    const failed = (topic: string | undefined, { code, message }: LcdError): void =>
      this.complain({ topic, code, message })
    const warned = (topic: string, message: string): void =>
      this.complain({ topic, code: "bad-input", message, warning: true })
    this.panel = new Panel(display, { failed, warned, checked: () => this.follow(this.panel.state) })
    this.inbox = new Inbox(client, topics, this.panel, {
      failed,
      warned,
      context: () => ({ ...options, info: display.info, topics }),
      changed: () => this.keepHistory(),
      isRelieved: () => this.isRelieved(),
    })
    this.checks = setInterval(() => this.panel.check(), CHECK_MS).unref()
    client.on("connect", () => void this.subscribe())
    client.on("close", () => (this.isListening = false))
    client.on("message", (topic, payload, packet) => this.receive(topic, payload, packet))
    // At QoS 0, so that no press is delivered twice, or long after it was made.
    display.on("key", ({ name, down }) => down && client.publish(topics.key(name), toJson(KEY_EVENT)))
  }

  /** Publishes "offline". If the broker does not acknowledge that in time, the MQTT will publishes it. */
  async close(): Promise<void> {
    const { client } = this
    clearInterval(this.checks)
    const patience = (): Promise<void> => sleep(GOODBYE_MS, undefined, { ref: false })
    if (this.isListening) await Promise.race([this.hearOut(), patience()])
    client.removeAllListeners("message")
    await this.panel.settled()
    this.isListening = false
    if (client.connected) {
      const closed = new Promise<void>((resolve) => client.once("close", resolve))
      client.publish(this.topics.availability, OFFLINE, RETAINED, () => client.end())
      await Promise.race([closed, patience()])
    }
    client.end(true)
    client.stream.destroy()
  }

  private async subscribe(): Promise<void> {
    const { client, topics } = this
    const { stream } = client
    const readOnce = [topics.history, topics.info]
    const commands = [topics.screen, topics.row("+"), topics.backlight, topics.alert, topics.value("+")]
    this.found.clear()
    await this.listenTo([...readOnce, ...commands])
    // The answer to a second request comes after the retained messages of the first.
    if (!stream.destroyed) await this.listenTo([topics.availability])
    // The inbox needs to know what the board shows.
    if (!this.lastState) await this.panel.settled()
    if (stream.destroyed || client.listenerCount("message") === 0) return
    client.unsubscribe(readOnce)
    // A broker that has restarted may have forgotten everything.
    this.published.clear()
    this.isListening = true
    this.inbox.open(this.found.get(topics.history))
    this.announce()
  }

  /** The next bridge needs a history that knows which of the last commands were retained. */
  private async hearOut(): Promise<void> {
    await this.inbox.settled()
    await this.listenTo([this.topics.availability])
  }

  /** A broker that refuses some of the filters still delivers the others. */
  private async listenTo(filters: string[]): Promise<void> {
    await this.client.subscribeAsync(filters, { qos: 1 }).catch(({ message }: Error) => {
      if (!this.client.stream.destroyed)
        this.log(`The broker refuses one of ${filters.join(", ")} (${message}).`)
    })
  }

  private receive(topic: string, payload: Buffer, packet: IPublishPacket): void {
    const { topics } = this
    const length = payload.length + (this.client.stream as Transport).skippedOf(packet)
    if (topic.endsWith("/set")) return this.inbox.receive(topic, payload, length, packet.retain)
    this.found.set(topic, payload.toString())
    if (topic !== topics.availability || this.found.get(topic) !== OFFLINE) return
    this.hasHeardOffline = !this.panel.state
    // The will of an earlier connection, or of the machine that had the board before, can come at any time.
    if (this.panel.state) this.published.delete(topic)
    this.announce()
  }

  private follow(state: PanelState | undefined): void {
    const hasLostText = state?.standalone && this.lastState?.standalone === false
    // The library restores no text to a board that was flashed for another module.
    if (hasLostText && this.wasAway) this.inbox.restore()
    else if (hasLostText) this.inbox.history.forgetUnretainedText()
    if (!state && !this.wasAway) this.published.clear()
    if (state) this.hasHeardOffline = false
    this.wasAway = !state
    this.lastState = state ?? this.lastState
    this.announce()
  }

  /** Availability goes last, so that whoever sees "online" finds the rest in place. */
  private announce(): void {
    if (!this.isListening) return
    const { topics } = this
    const { state } = this.panel
    this.keepHistory()
    if (state) {
      if (!this.published.has(topics.info)) this.describe()
      this.retain(topics.state, toJson(state))
    }
    this.retain(topics.availability, state ? ONLINE : OFFLINE)
  }

  private keepHistory(): void {
    if (this.isListening && !this.isRelieved()) this.retain(this.topics.history, this.inbox.historyPayload())
  }

  /** Our own "online" may be all that the broker has said so far, so "offline" must have gone out and come back. */
  private isRelieved(): boolean {
    const { availability } = this.topics
    return !this.panel.state && this.hasHeardOffline && this.found.get(availability) === ONLINE
  }

  private describe(): void {
    const { topics, name } = this
    const { info } = this.display
    const { discoveryPrefix } = this.options
    const former = namesIn(this.found.get(topics.info))
    const entities =
      discoveryPrefix === undefined ? [] : discovery(discoveryPrefix, name, info, topics, former)
    for (const [topic, payload] of entities) this.retain(topic, payload)
    const { id, module, columns, rows, rom, backlight, firmwareVersion } = info
    const [values, keys] = [info.values.map((value) => value.name), info.keys].map((names) =>
      names.length > 0 ? names : undefined,
    )
    const payload = toJson({ id, module, columns, rows, rom, backlight, firmwareVersion, values, keys })
    this.found.set(topics.info, payload)
    this.retain(topics.info, payload)
  }

  private retain(topic: string, payload: string): void {
    if (this.published.get(topic) === payload) return
    this.published.set(topic, payload)
    // At QoS 1 an old history would be sent again to a broker that has lost all, where it would pass for the broker's own.
    this.client.publish(topic, payload, topic === this.topics.history ? { qos: 0, retain: true } : RETAINED)
  }

  private complain(problem: { topic?: string; code: string; message: string; warning?: true }): void {
    this.client.publish(this.topics.error, toJson(problem))
    this.log(problem.message)
  }

  /** A sender that repeats its mistake must not fill the log. */
  private log(message: string): void {
    if (this.logged.has(message)) return
    if (this.logged.size === MAX_LOGGED) this.logged.clear()
    this.logged.add(message)
    this.options.warn(`${this.name}: ${message}`)
  }
}

/** From a payload of `info`, which anyone may have overwritten. */
function namesIn(info: string | undefined): Names {
  const { values, keys } = readJsonObject(info) ?? {}
  return { values: textsIn(values), keys: textsIn(keys) }
}
