import type { MqttClient } from "mqtt"

/** A broker that forbids a publication says nothing, so its echo is not awaited for ever. */
const ECHO_MS = 10_000

interface Write {
  text: string
  untilMs: number
  /** A command that reached the broker just before this write, and so was overwritten by it. */
  overwritten?: string
}

/** Deletes retained commands. The broker sends each deletion back as an empty command, which must not be obeyed. */
export class Eraser {
  private readonly writes = new Map<string, Write>()

  constructor(
    private readonly client: MqttClient,
    private readonly written: (topic: string, text: string) => void,
  ) {
    client.on("close", () => this.writes.clear())
  }

  erase(topic: string): void {
    if (!this.awaited(topic)) this.write(topic, "")
  }

  /** Call it for every command that is not a replay. */
  isEcho(topic: string, text: string): boolean {
    const write = this.awaited(topic)
    if (!write) return false
    if (write.text !== text) {
      write.overwritten = text
      return false
    }
    this.writes.delete(topic)
    if (write.overwritten !== undefined) this.write(topic, write.overwritten)
    this.written(topic, text)
    return true
  }

  private awaited(topic: string): Write | undefined {
    const write = this.writes.get(topic)
    return write && write.untilMs > performance.now() ? write : undefined
  }

  /** At QoS 0, since mqtt.js would repeat any other on the next connection, where its echo is not expected. */
  private write(topic: string, text: string): void {
    this.writes.set(topic, { text, untilMs: performance.now() + ECHO_MS })
    this.client.publish(topic, text, { qos: 0, retain: true })
  }
}
