import type { CallName } from "../display/calls.js"
import type { DirectDisplay, DirectEvents } from "../display/direct.js"
import type { Endpoint, Port, PortListener } from "../link/port.js"
import type { State } from "./messages.js"

export type EventListener = (name: keyof DirectEvents, args: unknown[]) => void

export interface DisplayPlan {
  /** A board with another id is refused. */
  id?: string
  timeoutMs: number
  /** Where to look when the board is lost. Without it, the display stays lost. */
  places?: () => Promise<Endpoint[]>
}

/** The way to a board: this process holds its port, or is the guest of one that does. It serves one display or tap. */
export interface Route {
  readonly endpoint: Endpoint
  /** From `join` on. */
  readonly state: State
  readonly isDirect: boolean
  /** The holder has gone. Resolves with how long to leave the port to another who has asked for it. */
  readonly ended: Promise<number>
  onEvent?: EventListener
  join(plan: DisplayPlan): Promise<void>
  /** Rejects with Interrupted if the route ends first. */
  call(name: CallName, args: unknown[], timeoutMs: number): Promise<unknown>
  /** A function cannot cross a socket, so a guest asks for the port instead, which ends its route. */
  withDirect(task: (direct: DirectDisplay) => Promise<unknown>, timeoutMs: number): Promise<unknown>
  /** The port's raw bytes. */
  tap(listener: PortListener): Promise<Pick<Port, "write">>
  close(): Promise<void>
}
