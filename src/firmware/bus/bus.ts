import type { ProbeFlag } from "../../shared/protocol.js"

/** How long Clear and Home can take: the SPLC780D from -20 to 75 °C. */
export const CLEAR_US = 4100
/** After each later step of the reset by instruction. */
export const RESET_STEP_US = 160
export const POWER_ON_MS = 40

/** How long a byte can take: at the slowest oscillator of any controller, or in an SPLC780D from -20 to 75 °C. */
export function executionUs(timing: "normal" | "slow"): number {
  return timing === "slow" ? 100 : 61
}

/**
 * A way to reach one controller. A bus keeps the execution time after every byte by itself. Once it has started,
 * no call sleeps, so no other fiber can get between two nibbles.
 */
export interface Bus {
  readonly eightBit: boolean
  /** About how long a byte of text takes. */
  readonly byteUs: number
  /** The most bytes that may be sent between two sleeps, within the VM's limit on steps: 40 or more. */
  readonly burstBytes: number
  /** Absent where the controller cannot be read. */
  readonly reader: BusReader | undefined
  /** Ends when the module has had power for long enough to take its first instruction. */
  start(): Promise<void>
  /** An instruction, then bytes[from] up to bytes[to - 1] as data: at most `burstBytes`. */
  send(instruction: number, bytes?: Buffer, from?: number, to?: number): void
  /** The reset by instruction, which brings the controller into step from any state, then this function set. */
  resync(functionSet: number): void
  /** Lets at least this much time pass. */
  wait(durationUs: number): void

  // The rest is for a bus that can tell whether the module is there.

  /** While the module cannot be reached: a BusFault, the address in use or 0, and the addresses that answer. */
  readonly fault: Buffer | undefined
  /** The same, from a new look at the whole bus, also when all is well. */
  survey?(): Buffer
  /** Called about once a second. True if the module has come back, and holds nothing that was sent before. */
  watch?(): boolean
}

/** For a controller's copy that is not on the module at present. */
export function absentBus(eightBit: boolean): Bus {
  const ignore = (): void => {}
  return {
    send: ignore,
    eightBit,
    byteUs: 1,
    burstBytes: 256,
    reader: undefined,
    fault: undefined,
    start: async () => {},
    resync: ignore,
    wait: ignore,
  }
}

export interface BusReader {
  /** The status byte; or with `rs`, the byte at the address counter. */
  read(rs: boolean): number
  /** A single pulse, for finding wiring faults. A read gives the lines pulled up, then pulled down. */
  probe(flags: ProbeFlag, lines: number): Promise<Buffer>
}
