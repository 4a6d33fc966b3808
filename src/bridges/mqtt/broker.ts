import { randomBytes } from "node:crypto"
import { MqttClient } from "mqtt"
import { LcdError } from "../../host/index.js"
import { type BrokerAddress, PASSWORD_VARIABLE } from "./address.js"
import { Transport } from "./transport.js"

/** A broker gives up on a silent client, and sends its will, after one and a half times this. */
const KEEPALIVE_S = 20
const RECONNECT_MS = 1000
const CONNECT_MS = 15_000
/** MQTT 3.1.1's codes for a bad login, and for a client that is not authorised. */
const LOGIN_REFUSED: unknown[] = [4, 5]
const TLS_FAILURE = /CERT|^UNABLE_TO_|^ERR_(SSL|TLS)_/

export interface Log {
  say: (message: string) => void
  warn: (message: string) => void
}

/** Opens the connections to one broker, and reports each problem once for all of them. */
export class Broker {
  /** Settles if the broker refuses the settings before any connection has worked. A later refusal is an outage. */
  readonly refusal: Promise<LcdError>
  private refuse!: (error: LcdError) => void
  private hasAccepted = false
  private readonly reported = new Set<string>()
  private readonly name: string

  constructor(
    private readonly address: BrokerAddress,
    private readonly log: Log,
  ) {
    this.name = `${address.host}:${address.port}`
    this.refusal = new Promise((resolve) => (this.refuse = resolve))
  }

  /** MQTT allows one will per connection, so each display gets its own. It reconnects but does not resubscribe. */
  open(will: { topic: string; payload: string }): MqttClient {
    const client = new MqttClient(() => new Transport(this.address), {
      username: this.address.username,
      password: this.address.password,
      // Not the board's id: a board that is moved leaves a connection behind, and the two would evict each other.
      clientId: `nibblelcd${randomBytes(7).toString("hex")}`,
      will: { ...will, qos: 1, retain: true },
      keepalive: KEEPALIVE_S,
      connectTimeout: CONNECT_MS,
      reconnectPeriod: RECONNECT_MS,
      reconnectOnConnackError: true,
      resubscribe: false,
      queueQoSZero: false,
    })
    client.on("connect", () => {
      if (!this.hasAccepted || this.reported.size > 0)
        this.log.say(`Connected to the broker at ${this.name}.`)
      this.hasAccepted = true
      this.reported.clear()
    })
    client.on("offline", () => this.report(`No connection to the broker at ${this.name}. Trying again.`))
    client.on("error", (error) => this.diagnose(error))
    return client
  }

  private diagnose(cause: Error & { code?: string | number }): void {
    const why = `(${cause.message.trim() || cause.code})`
    let refusal: string | undefined
    if (LOGIN_REFUSED.includes(cause.code)) {
      refusal = `The broker at ${this.name} refused the login ${why}. Check the URL's user and ${PASSWORD_VARIABLE}.`
    } else if (TLS_FAILURE.test(String(cause.code))) {
      refusal = `TLS with the broker at ${this.name} failed ${why}. Check the host and port, --ca, --cert and --key.`
    }
    if (refusal && !this.hasAccepted) this.refuse(new LcdError("refused", refusal, { cause }))
    else this.report(refusal ?? `The broker at ${this.name} cannot be reached ${why}.`)
  }

  private report(message: string): void {
    if (!this.reported.has(message)) this.log.warn(message)
    this.reported.add(message)
  }
}
