import type { MqttClient } from "mqtt"
import { InputDecoder, LcdError, UpdateLoop } from "../../host/index.js"
import { Eraser } from "./eraser.js"
import { type Command, History } from "./history.js"
import { readJsonObject, textsIn, toJson } from "./json.js"
import type { Panel, PanelListener } from "./panel.js"
import { readRequest, type Request, type RequestContext } from "./requests.js"
import type { Topics } from "./topics.js"

/** Four marquees of the longest kind fit, at five bytes a cell. */
const MAX_PAYLOAD_BYTES = 4096
/** A sender can make up any number of wrong rows and values. */
const MAX_FAULTED_TOPICS = 1000

export interface InboxOwner extends Omit<PanelListener, "checked"> {
  context(): RequestContext
  /** The history may have changed. */
  changed(): void
  /** Whether another bridge has the board now, and with it the care of the retained commands. */
  isRelieved(): boolean
}

interface Message {
  topic: string
  text: string
  isReplay: boolean
  /** The length of a payload that is over the limit. */
  excessive?: number
  isDamaged?: boolean
}

/** Takes one display's commands from the broker, and gives the panel those that are the newest. */
export class Inbox {
  readonly history: History
  private readonly eraser: Eraser
  private isFirstConnection = true
  /** What a connection has received before `open()`. */
  private early: Message[] | undefined = []
  /** The topics that this connection has complained of, so that a replay does not repeat the complaint. */
  private readonly faulted = new Set<string>()
  private readonly filtersToReplay = new Set<string>()
  /** A replay of these would fetch a huge message again. */
  private readonly costlyFilters = new Set<string>()
  private readonly replays = new UpdateLoop(() => this.askForReplays())

  constructor(
    private readonly client: MqttClient,
    private readonly topics: Topics,
    private readonly panel: Panel,
    private readonly owner: InboxOwner,
  ) {
    this.history = new History(topics)
    this.eraser = new Eraser(client, (topic, text) => this.history.noteRetained(topic, text))
    client.on("close", () => {
      this.early = []
      this.faulted.clear()
      this.costlyFilters.clear()
    })
  }

  /** `length` is that of the whole payload, of which only the start may have been kept. */
  receive(topic: string, payload: Buffer, length: number, isReplay: boolean): void {
    const message: Message = { topic, text: "", isReplay }
    if (length > MAX_PAYLOAD_BYTES) message.excessive = length
    else {
      const decoder = new InputDecoder("utf-8", () => (message.isDamaged = true))
      message.text = decoder.push(payload) + decoder.end()
    }
    if (this.early) this.early.push(message)
    else this.handle(message)
  }

  /** Call once the broker has replayed what it retains, of which `history` is a part. */
  open(history: string | undefined): void {
    const early = this.early ?? []
    this.early = undefined
    const copy = readJsonObject(history) ?? {}
    this.history.open(copy, this.isFirstConnection)
    const replays = early.filter(({ isReplay }) => isReplay)
    const news = replays.flatMap((message) => this.commandsOf(message))
    this.history.endReplays(replays.map(({ topic }) => topic))
    if (this.isFirstConnection) this.restore(textsIn(copy.unshown))
    else for (const command of news) this.carryOut(command)
    this.isFirstConnection = false
    for (const message of early) if (!message.isReplay) this.handle(message)
    this.eraseOutdated()
  }

  /** The history for the broker to keep. During an outage it also names the commands that wait for the board. */
  historyPayload(): string {
    const unshown = this.panel.state ? undefined : this.panel.waitingTopics()
    return toJson({ ...this.history.toJSON(), unshown })
  }

  /**
   * Carries out the commands in force again. Another program may have written in place of one that has been shown
   * and is not retained, so that comes back only where the screen is vacant.
   */
  restore(unshown: readonly string[] = []): void {
    let hasNewScreen = false
    for (const command of this.history.inForce()) {
      const request = this.read(command)
      if (!request) {
        this.history.forget(command.topic)
        continue
      }
      const isOwed = this.history.isRetained(command.topic) || unshown.includes(command.topic)
      const isWiped = hasNewScreen && request.kind === "row"
      if (isOwed || isWiped || this.panel.isVacantFor(request)) {
        this.panel.take(request)
        hasNewScreen ||= request.kind === "screen"
      } else this.panel.recall(request)
    }
  }

  /** Resolves once the broker has been asked which of the newest commands it retains. */
  settled(): Promise<void> {
    return this.replays.settled()
  }

  private handle(message: Message): void {
    if (!this.isErasure(message)) for (const command of this.commandsOf(message)) this.carryOut(command)
    this.eraseOutdated()
    this.owner.changed()
  }

  /** Whether this is no command, but a bridge's own deletion of a retained one. */
  private isErasure({ topic, text, isReplay, excessive }: Message): boolean {
    if (isReplay || excessive) return false
    if (!this.owner.isRelieved()) return this.eraser.isEcho(topic, text)
    const isErased = text === "" && this.history.outdatedRows().includes(topic)
    if (isErased) this.history.forget(topic)
    return isErased
  }

  private commandsOf(message: Message): Command[] {
    const { topic, text, isReplay } = message
    const { topics, history } = this
    // An alert is for the moment at which it is sent. A retained one would ring at each start.
    if (isReplay && topic === topics.alert && !message.excessive) return []
    // This is how a retained command is deleted.
    if (topic === topics.backlight && text === "" && !message.excessive) {
      history.forget(topic)
      return []
    }
    if (!this.isSound(message)) return []
    if (isReplay) return history.replay(topic, text)
    if (topic === topics.alert) return [{ topic, text, atMs: Date.now() }]

    const command = history.hear(topic, text)
    const filter = topics.filterOf(topic)
    if (this.costlyFilters.has(filter)) history.noteRetained(topic, text)
    else this.filtersToReplay.add(filter)
    this.replays.request()
    return [command]
  }

  private isSound({ topic, text, isReplay, excessive, isDamaged }: Message): boolean {
    const isQuiet = isReplay && this.faulted.has(topic)
    if (this.faulted.size > MAX_FAULTED_TOPICS && !isReplay) this.faulted.clear()
    try {
      if (excessive) {
        this.costlyFilters.add(this.topics.filterOf(topic))
        throw new LcdError("bad-input", `${excessive} bytes are over the limit of ${MAX_PAYLOAD_BYTES}.`)
      }
      readRequest({ topic, text, atMs: 0 }, this.owner.context())
      if (!isDamaged) return true
      if (!isQuiet) this.owner.warned(topic, "The payload is not UTF-8. Its bad bytes show as ?.")
      this.faulted.add(topic)
      return true
    } catch (error) {
      if (!(error instanceof LcdError)) throw error
      if (!isQuiet) this.owner.failed(topic, error)
      this.faulted.add(topic)
      return false
    }
  }

  private carryOut(command: Command): void {
    const request = this.read(command)
    if (request) this.panel.take(request)
  }

  /** Undefined for a command from the history that does not suit the display as it is now. */
  private read(command: Command): Request | undefined {
    try {
      return readRequest(command, this.owner.context())
    } catch (error) {
      if (!(error instanceof LcdError)) throw error
      return undefined
    }
  }

  private eraseOutdated(): void {
    if (!this.owner.isRelieved()) for (const topic of this.history.outdatedRows()) this.eraser.erase(topic)
  }

  /** MQTT 3.1.1 does not say whether a command was retained. Subscribing again makes the broker show it. */
  private async askForReplays(): Promise<void> {
    const filters = [...this.filtersToReplay]
    this.filtersToReplay.clear()
    if (filters.length === 0 || !this.client.connected) return
    await this.client.subscribeAsync(filters, { qos: 1 }).catch(() => {})
  }
}
