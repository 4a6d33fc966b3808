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
  /** Absent where the controller cannot be read. */
  readonly reader: BusReader | undefined
  /** Ends when the module has had power for long enough to take its first instruction. */
  start(): Promise<void>
  /** An instruction, then bytes[from] up to bytes[to - 1] as data: at most 40, for the VM's limit on steps. */
  send(instruction: number, bytes?: Buffer, from?: number, to?: number): void
  /** The reset by instruction, which brings the controller into step from any state, then this function set. */
  resync(functionSet: number): void
  /** Lets at least this much time pass. */
  wait(durationUs: number): void
}

export interface BusReader {
  /** The status byte; or with `rs`, the byte at the address counter. */
  read(rs: boolean): number
  /** Single pulses, for finding wiring faults. docs/protocol.md describes the steps and the result. */
  probe(steps: Buffer): Promise<Buffer>
}
