import { HIGH_NIBBLE, LOW_NIBBLE, RS, RW } from "../model/lines.js"
import type { Pulse } from "./opening.js"

/** The controller's state at the beginning of a capture. In the last three it is already running. */
export type Start = "power-on" | "8-bit" | "4-bit" | "4-bit-mid-byte"

/** With `running`, only the bus width and the nibble phase are worked out. */
export type StartChoice = Start | "auto" | "running"

/** A booting board can twitch E, and then takes at least this long to start its driver. */
const BOOT_PAUSE_NS = 10_000_000
const MAX_BOOT_PULSES = 3
/** Pauses closer than this ratio count as equal. */
const PAUSE_RATIO = 1.05

export function inferStart(pulses: Pulse[], hasLowLines: boolean, choice: StartChoice): Start {
  if (choice !== "auto" && choice !== "running") return choice
  // A reset by instruction brings the bus into step, so what follows it says nothing of the phase before.
  const resetAt = pulses.findIndex((_, at) =>
    [0, 1, 2].every((step) => instructionNibble(pulses[at + step]) === 3),
  )
  const unbroken = resetAt < 0 ? pulses : pulses.slice(0, resetAt)
  const wide = hasLowLines && isEightBit(unbroken.length > 1 ? unbroken : pulses)

  if (choice === "auto" && opensWithStartUp(pulses, wide)) return "power-on"
  if (wide) return "8-bit"
  return isMidByte(unbroken, resetAt >= 0) ? "4-bit-mid-byte" : "4-bit"
}

/** Every driver begins with function sets, which a controller fresh from power-on takes in one pulse each. */
function opensWithStartUp(pulses: Pulse[], wide: boolean): boolean {
  const writes = pulses.filter(({ levels }) => !(levels & RW))
  if (writes.length === 0) return pulses.length === 0
  for (let at = 0; at <= MAX_BOOT_PULSES && at < writes.length; at++) {
    const [first, second] = [instructionNibble(writes[at]), instructionNibble(writes[at + 1])]
    if (first === 3 && (wide || second === 3 || second === 2)) return true
    if (first === 2 && second === 2 && !wide) return true
    if (writes[at].riseNs !== undefined && pauseBefore(writes, at + 1) < BOOT_PAUSE_NS) return false
  }
  return false
}

function isEightBit(pulses: Pulse[]): boolean {
  const lowNibbles = new Set(pulses.map(({ levels }) => levels & LOW_NIBBLE))
  const changes = kindChanges(pulses)
  const pairsUp = changes.every((at) => at % 2 === changes[0] % 2)
  // Open lines read as 1. Other steady levels are lines tied to ground, or the same byte again and again.
  if (lowNibbles.size <= 1) return !lowNibbles.has(LOW_NIBBLE) && !pairsUp
  // Lines that move may still belong to something else, if the pulses plainly come in pairs.
  return !(pairsUp && pulses.length >= 16 && Math.abs(pauseVotes(pulses)) >= 0.9 * (pulses.length - 2))
}

/** Tries the most reliable evidence first. */
function isMidByte(pulses: Pulse[], endsWithByte: boolean): boolean {
  const [change] = kindChanges(pulses)
  if (change !== undefined) return change % 2 === 1
  const pauses = pauseVotes(pulses)
  if (Math.abs(pauses) > (pulses.length - 2) / 2 && pauses !== 0) return pauses > 0
  if (endsWithByte) return pulses.length % 2 === 1
  return textScore(pulses, 1) > textScore(pulses, 0)
}

/** The pulses whose RS or R/W differs from the one before. That happens only between bytes. */
function kindChanges(pulses: Pulse[]): number[] {
  return pulses.flatMap(({ levels }, at) =>
    at > 0 && (levels ^ pulses[at - 1].levels) & (RS | RW) ? [at] : [],
  )
}

/** A driver pauses longer between bytes than within one. Positive if bytes begin at the odd pulses. */
function pauseVotes(pulses: Pulse[]): number {
  let votes = 0
  for (let at = 1; at + 1 < pulses.length; at++) {
    const [before, after] = [pauseBefore(pulses, at), pauseBefore(pulses, at + 1)]
    const beginsByte = Number(before > after * PAUSE_RATIO) - Number(after > before * PAUSE_RATIO)
    votes += at % 2 === 1 ? beginsByte : -beginsByte
  }
  return votes
}

/** The share of printable ASCII among the bytes, if they begin at this pulse. */
function textScore(pulses: Pulse[], first: number): number {
  const highNibbles = pulses.filter((_, at) => at % 2 === first).map(({ levels }) => levels & HIGH_NIBBLE)
  return highNibbles.filter((high) => high >= 0x20 && high < 0x80).length / highNibbles.length
}

function pauseBefore(pulses: Pulse[], at: number): number {
  return (pulses[at]?.riseNs ?? Infinity) - pulses[at - 1].fallNs
}

function instructionNibble(pulse: Pulse | undefined): number | undefined {
  return pulse && !(pulse.levels & (RS | RW)) ? (pulse.levels & HIGH_NIBBLE) >> 4 : undefined
}
