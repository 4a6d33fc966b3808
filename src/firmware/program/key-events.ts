import * as ds from "@devicescript/core"
import { KEY_HISTORY } from "../../shared/protocol.js"
import type { Keys } from "../keys/keys.js"

export interface KeyEvent {
  name: string
  /** True for a press, and false for its release. */
  down: boolean
}

/** `handler` gets one event at a time, in order, and may wait. Those that it is too slow for are dropped. */
export function subscribeToKeys(keys: Keys, handler: ds.Handler<KeyEvent>): ds.Unsubscribe {
  const events: KeyEvent[] = []
  let isSubscribed = true
  async function deliver(): Promise<void> {
    for (; events.length && isSubscribed; events.shift()) await handler(events[0])
  }
  function listener(index: number, down: boolean): void {
    if (events.length < KEY_HISTORY && events.push({ name: keys.names[index], down }) === 1) deliver.start()
  }
  keys.listeners.push(listener)
  return () => {
    if (isSubscribed) keys.listeners.insert(keys.listeners.indexOf(listener), -1)
    isSubscribed = false
  }
}
