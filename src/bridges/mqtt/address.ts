import { X509Certificate } from "node:crypto"
import { readFileSync, statSync } from "node:fs"
import { createSecureContext } from "node:tls"
import { refuse } from "./refuse.js"

export const PASSWORD_VARIABLE = "NIBBLE_LCD_MQTT_PASSWORD"

/** Several times the size of a system's whole CA bundle. */
const MAX_PEM_BYTES = 1024 * 1024
const DEFAULT_PORTS = { mqtt: 1883, mqtts: 8883 }
const EXAMPLE = "such as mqtt://broker.local or mqtts://user@broker.local:8883"

/** Where the broker is, and how to log in. */
export interface BrokerAddress {
  protocol: keyof typeof DEFAULT_PORTS
  host: string
  port: number
  username?: string
  password?: string
  ca?: Buffer
  cert?: Buffer
  key?: Buffer
}

/** The paths of PEM files. */
export type TlsFiles = Partial<Record<"ca" | "cert" | "key", string>>

/** No message quotes the URL, since a password may be in it. */
export function readAddress(text: string, password?: string, files: TlsFiles = {}): BrokerAddress {
  const url = URL.canParse(text) ? new URL(text) : undefined
  const protocol = url?.protocol.slice(0, -1)
  if (!url?.hostname || (protocol !== "mqtt" && protocol !== "mqtts") || url.port === "0") {
    refuse(`The broker must be a URL ${EXAMPLE}.`)
  }
  if (url.password) {
    refuse(`Every user of this machine can read a command line. Put the password in ${PASSWORD_VARIABLE}.`)
  }
  if (url.pathname.length > 1 || url.search || url.hash) {
    refuse("The broker's URL ends with its host or port. To move the topics, use --prefix.")
  }
  if (password && !url.username) {
    refuse(`${PASSWORD_VARIABLE} is set, but the URL names no user. Write it as ${protocol}://user@host.`)
  }
  return {
    protocol,
    host: url.hostname.replace(/^\[(.*)\]$/, "$1"),
    port: Number(url.port) || DEFAULT_PORTS[protocol],
    username: decodeUser(url.username) || undefined,
    password: password || undefined,
    ...readTls(files, protocol === "mqtts"),
  }
}

function decodeUser(name: string): string {
  try {
    return decodeURIComponent(name)
  } catch {
    return refuse("The user in the broker's URL has a stray %. Write it as %25.")
  }
}

function readTls(files: TlsFiles, isSecure: boolean): Pick<BrokerAddress, keyof TlsFiles> {
  const [ca, cert, key] = [files.ca, files.cert, files.key].map((file) => {
    if (file === undefined) return undefined
    if (!isSecure) refuse("--ca, --cert and --key need an mqtts:// URL: mqtt:// has no TLS.")
    return readPem(file)
  })
  if (!cert !== !key) refuse("A client's certificate needs both --cert and --key.")
  // Node's TLS silently ignores a CA certificate that it cannot parse.
  if (ca) attempt(`${files.ca} is not a PEM certificate`, () => new X509Certificate(ca.toString()))
  if (cert) {
    attempt(`${files.cert} and ${files.key} are not a PEM certificate and its key`, () =>
      createSecureContext({ cert, key }),
    )
  }
  return { ca, cert, key }
}

function readPem(file: string): Buffer {
  const stats = attempt(`Cannot read ${file}`, () => statSync(file))
  if (!stats.isFile() || stats.size > MAX_PEM_BYTES) refuse(`${file} is not a PEM file of up to 1 MiB.`)
  return attempt(`Cannot read ${file}`, () => readFileSync(file))
}

function attempt<Result>(failure: string, action: () => Result): Result {
  try {
    return action()
  } catch (cause) {
    return refuse(`${failure} (${(cause as Error).message}).`)
  }
}
