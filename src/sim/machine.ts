import type { Harness } from "./harness.js"

/** What a machine is plugged into. It outlives resets and power cuts. */
export interface Surroundings {
  readonly harness: Harness
  /** Sixteen hexadecimal digits, as Jacdac prints them. */
  readonly boardId: string
  /** When the board first gets power. */
  readonly startNs: number
  serial(bytes: Uint8Array): void
  /** Whether anyone has the port open. */
  hasHost(): boolean
  log(line: string): void
  /** The program has died, and the runtime will start it again. */
  panic(reason: string): void
}

/** A processor that runs DeviceScript, in virtual time. */
export interface Machine {
  readonly nowNs: number
  /** Set once the program has asked for a reset of the chip; the machine runs no further until `boot`. */
  readonly wantsReset: boolean
  /** Starts from the present flash contents, with all else lost. */
  boot(): Promise<void>
  /** May overshoot, and returns early when there is serial output or a reset is wanted. */
  runUntil(timeNs: number): void
  receive(bytes: Uint8Array): void
  /** Memory in the DeviceScript heap's blocks, counting garbage that is not yet collected. */
  heapBytes(): number
}

export type MachineFactory = (surroundings: Surroundings) => Machine
