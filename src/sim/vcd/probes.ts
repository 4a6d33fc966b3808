import { LcdError } from "../../host/errors.js"
import { Line, lineNames } from "../model/lines.js"
import type { Signal } from "./header.js"
import { meaningOf, type Meaning, type SignalMap } from "./names.js"
import { quoted } from "./words.js"

/** One bit of a signal, counted from the right of its values. */
export interface SignalBit {
  signal: Signal
  offset: number
}

export type Probes = Map<Line, SignalBit>

type Refuse = (problem: string) => never
type Named = Meaning & { signal: Signal }

const LOW_LINES = [Line.d0, Line.d1, Line.d2, Line.d3]
const HIGH_LINES = [Line.d4, Line.d5, Line.d6, Line.d7]
const LISTED_SIGNALS = 24

/** Finds the module's lines among a capture's signals: first as `map` says, then by their names. */
export function findProbes(signals: Signal[], map: SignalMap, source: string, needsE2: boolean): Probes {
  const refuse: Refuse = (problem) => {
    const names = signals.slice(0, LISTED_SIGNALS).map((signal) => quoted(labelOf(signal)))
    const list = names.join(", ") + (signals.length > LISTED_SIGNALS ? " and more" : "")
    throw new LcdError("bad-input", `${source}: ${problem} The capture has ${list || "no signals"}.`)
  }
  const probes = mappedProbes(signals, map, refuse)
  const offer = (line: Line, probe: SignalBit | undefined): void => {
    if (probe && !probes.has(line) && lineOf(probe, probes) === undefined) probes.set(line, probe)
  }

  const named = signals.flatMap((signal) => {
    const meaning = meaningOf(signal.name)
    return meaning ? [{ ...meaning, signal }] : []
  })
  for (const role of ["rs", "rw", "e", "e2"] as const) {
    if (probes.has(Line[role])) continue
    const candidates = named.filter((entry) => entry.role === role && entry.signal.width === 1)
    const best = role === "e2" && !needsE2 ? candidates.at(0) : surest(candidates, role, refuse)
    offer(Line[role], best && { signal: best.signal, offset: 0 })
  }
  if (!HIGH_LINES.every((line) => probes.has(line))) {
    for (const [line, probe] of findBus(named, refuse)) offer(line, probe)
    // Some of DB0-3 without the others are just spare channels with their default names.
    if (!LOW_LINES.every((line) => probes.has(line))) {
      for (const line of LOW_LINES) if (map[lineNames[line]] === undefined) probes.delete(line)
    }
  }

  const wide = LOW_LINES.some((line) => probes.has(line))
  const required = [Line.rs, Line.e, ...(needsE2 ? [Line.e2] : []), ...(wide ? LOW_LINES : []), ...HIGH_LINES]
  const missing = required.filter((line) => !probes.has(line)).map((line) => lineNames[line])
  if (missing.length === 0) return probes
  const example = missing.map((name) => `${name}=SIGNAL`).join(",")
  return refuse(`found no signal for ${missing.join(", ")}. Name them with --map ${example}.`)
}

function mappedProbes(signals: Signal[], map: SignalMap, refuse: Refuse): Probes {
  const { data, ...lines } = map
  const probes: Probes = new Map()
  if (data !== undefined) {
    const bits = bitsCalled(data, signals, refuse)
    if (bits.length !== 4 && bits.length !== 8) refuse(`--map: ${quoted(data)} must be 4 or 8 bits wide.`)
    bits.forEach((probe, index) => probes.set((8 - bits.length + index) as Line, probe))
  }
  for (const [line, name] of Object.entries(lines)) {
    const bits = bitsCalled(name, signals, refuse)
    if (bits.length !== 1) refuse(`--map: ${quoted(name)} is a vector. Choose a bit, as in ${line}=NAME[0].`)
    probes.set(Line[line as keyof typeof lines], bits[0])
  }
  for (const [line, probe] of probes) {
    const first = lineOf(probe, probes) ?? line
    if (first === line) continue
    refuse(`--map: ${lineNames[first]} and ${lineNames[line]} are both ${quoted(labelOf(probe.signal))}.`)
  }
  return probes
}

function lineOf({ signal, offset }: SignalBit, probes: Probes): Line | undefined {
  return [...probes].find(([, probe]) => probe.signal.id === signal.id && probe.offset === offset)?.[0]
}

/** The bits that `port`, `top.port`, `port[3]` or `port[7:4]` stands for, the lowest first. */
function bitsCalled(reference: string, signals: Signal[], refuse: Refuse): SignalBit[] {
  const [, name, from, to = from] = /^(.*?) ?(?:\[(\d+)(?::(\d+))?\])?$/s.exec(reference) ?? []
  const [low, high] = from ? [Math.min(+from, +to), Math.max(+from, +to)] : [0, Infinity]
  const matches = signals.filter((signal) => isCalled(signal, name.toLowerCase()))
  const depth = matches.reduce((least, signal) => Math.min(least, depthOf(signal)), Infinity)
  const bits = new Map<number, SignalBit>()
  for (const signal of matches.filter((match) => depthOf(match) === depth)) {
    for (const [bit, probe] of bitsOf(signal).filter(([bit]) => bit >= low && bit <= high)) {
      if ((bits.get(bit) ?? probe).signal.id !== signal.id) {
        refuse(`--map: several signals are called ${quoted(name)}. Put the scope in front, as in top.lcd.e.`)
      }
      bits.set(bit, probe)
    }
  }
  if (bits.size === 0) refuse(`--map: there is no signal ${quoted(reference)}.`)
  return [...bits].sort(([a], [b]) => a - b).map(([, probe]) => probe)
}

function isCalled(signal: Signal, path: string): boolean {
  let known = signal.name.toLowerCase()
  for (let { scope } = signal; scope && path.endsWith(`.${known}`); scope = scope.parent) {
    known = `${scope.name.toLowerCase()}.${known}`
  }
  return known === path
}

/** The data lines come from one family of names, so that `DB4` is never mixed with a spare channel `D3`. */
function findBus(named: Named[], refuse: Refuse): Probes {
  const members = named.filter(({ role }) => role === "data")
  const holding = (bit: number): Named[] => members.filter((entry) => dataProbe(entry, bit))
  const top = [7, 6, 5, 4, 3].map(holding).find((entries) => entries.length > 0) ?? []
  const leader = surest(top, "data", refuse)
  const family = members.filter(
    ({ stem, signal }) => stem === leader?.stem && signal.scope === leader.signal.scope,
  )
  const bits = [...LOW_LINES, ...HIGH_LINES].flatMap((line): [Line, SignalBit][] => {
    const entry = family.findLast((member) => dataProbe(member, line))
    const probe = entry && dataProbe(entry, line)
    return probe ? [[line, probe]] : []
  })
  // A bus numbered 3 to 0 can only be the four lines of a 4-bit bus.
  const shift = bits.every(([line]) => line < Line.d4) ? Line.d4 : 0
  return new Map(bits.map(([line, probe]) => [(line + shift) as Line, probe]))
}

/** The bit with this number, of a vector such as `DB[7:0]` or of a wire such as `DB4`. */
function dataProbe({ signal, bit }: Named, number: number): SignalBit | undefined {
  if (bit !== undefined) return bit === number && signal.width === 1 ? { signal, offset: 0 } : undefined
  const [left, right] = rangeOf(signal)
  const offset = left >= right ? number - right : right - number
  return offset >= 0 && offset < signal.width ? { signal, offset } : undefined
}

/** The one with the clearest name, and of those the outermost. */
function surest(candidates: Named[], role: string, refuse: Refuse): Named | undefined {
  const order = (a: Named, b: Named): number => a.doubt - b.doubt || depthOf(a.signal) - depthOf(b.signal)
  const [best, ...others] = candidates.toSorted(order)
  const rival = others.find((other) => order(best, other) === 0 && other.signal.id !== best.signal.id)
  if (!rival) return best
  const [first, second] = [best, rival].map(({ signal }) =>
    quoted((signal.scope ? `${signal.scope.name}.` : "") + labelOf(signal)),
  )
  return refuse(`both ${first} and ${second} could be ${role}. Choose with --map ${role}=SIGNAL.`)
}

/** By their numbers. A port wider than 64 bits is not a display's, so the rest are left out. */
function bitsOf(signal: Signal): [number, SignalBit][] {
  const [left, right] = rangeOf(signal)
  return Array.from({ length: Math.min(signal.width, 64) }, (_, offset) => [
    left >= right ? right + offset : right - offset,
    { signal, offset },
  ])
}

function rangeOf({ range, width }: Signal): [left: number, right: number] {
  return range ?? [width - 1, 0]
}

function depthOf({ scope }: Signal): number {
  return scope?.depth ?? 0
}

function labelOf({ name, range }: Signal): string {
  return range ? `${name}[${[...new Set(range)].join(":")}]` : name
}
