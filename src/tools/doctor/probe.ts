import { Header, Kind, MAX_PAYLOAD_BYTES, ProbeFlag } from "../../shared/protocol.js"
import type { Session } from "../../host/link/session.js"

export type Step = readonly [flags: number, lines: number]

/** The data lines, with DB7 as bit 7, read once with the board's pull-ups and once with its pull-downs. */
export interface PulledLevels {
  pulledUp: number
  pulledDown: number
}

const STEPS_PER_PACKET = (MAX_PAYLOAD_BYTES - Header.Bytes) / 2
/** A full packet of long waits takes over half a second. */
const RESEND_MS = 1500

/** Drives the pins pulse by pulse, bypassing the firmware's copy of the screen, which `end` then writes back. */
export class Probe {
  /** Two lines whose bits change places both ways, to cancel a swap in the wiring. */
  swap: readonly [number, number] = [0, 0]

  constructor(
    private readonly session: Session,
    readonly busWidth: 4 | 8,
    /** On a 40x4, 1 is the controller of rows 2 and 3. */
    private readonly half = 0,
  ) {}

  /** The numbers of the DB lines that are wired. */
  get lines(): number[] {
    return [0, 1, 2, 3, 4, 5, 6, 7].slice(-this.busWidth)
  }

  async run(steps: readonly Step[]): Promise<PulledLevels[]> {
    const samples: PulledLevels[] = []
    for (let at = 0; at < steps.length; at += STEPS_PER_PACKET) {
      const bytes = steps
        .slice(at, at + STEPS_PER_PACKET)
        .flatMap(([flags, lines]) => [flags | (this.half && ProbeFlag.SecondController), this.swapped(lines)])
      const { body } = await this.session.query(Kind.Probe, Uint8Array.from(bytes), RESEND_MS)
      for (let pair = 0; pair < body.length; pair += 2) {
        samples.push({ pulledUp: this.swapped(body[pair]), pulledDown: this.swapped(body[pair + 1]) })
      }
    }
    return samples
  }

  /** The whole bytes that the steps read. */
  async bytes(steps: readonly Step[]): Promise<number[]> {
    const levels = (await this.run(steps)).map((sample) => sample.pulledUp)
    return this.busWidth === 8
      ? levels
      : levels.flatMap((high, at) => (at % 2 ? [] : high | (levels[at + 1] >> 4)))
  }

  async end(): Promise<void> {
    await this.session.query(Kind.Probe, undefined, RESEND_MS)
  }

  /** With the long wait, since on faulty wiring any byte may arrive as Clear. */
  instruction(byte: number): Step[] {
    return this.transfer(ProbeFlag.LongWait, byte)
  }

  write(byte: number): Step[] {
    return this.transfer(ProbeFlag.Rs, byte)
  }

  readData(): Step[] {
    return this.transfer(ProbeFlag.Rs | ProbeFlag.Read, 0)
  }

  readStatus(): Step[] {
    return this.transfer(ProbeFlag.Read, 0)
  }

  /** The reset by instruction, then two lines. */
  reset(): Step[] {
    const lone = (this.busWidth === 4 ? [0x30, 0x30, 0x30, 0x20] : [0x30, 0x30, 0x30]).map((lines): Step => [
      ProbeFlag.LongWait,
      lines,
    ])
    return [...lone, ...this.instruction(this.busWidth === 4 ? 0x28 : 0x38)]
  }

  private transfer(flags: number, byte: number): Step[] {
    return (this.busWidth === 8 ? [byte] : [byte & 0xf0, (byte << 4) & 0xf0]).map((lines) => [flags, lines])
  }

  private swapped(lines: number): number {
    const [a, b] = this.swap
    return ((lines >> a) ^ (lines >> b)) & 1 ? lines ^ (1 << a) ^ (1 << b) : lines
  }
}
