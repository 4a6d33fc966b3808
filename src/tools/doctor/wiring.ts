import { CGRAM_BYTES, DDRAM_BYTES, ddramAddress } from "../../shared/geometry.js"
import { EntryFlag, Instruction } from "../../shared/instructions.js"
import { ProbeFlag } from "../../shared/protocol.js"
import type { Probe } from "./probe.js"

/** Each address carries into one more bit when the counter steps, which shows the order of the lines. */
const CARRIES = [0x00, 0x01, 0x03, 0x07, 0x0f, 0x1f, 0x27]
/** Written and read back within one packet, so that a repeated packet does no harm. */
const MEMORY_RUN = 16
/** Repeated in each packet that needs it, since a marquee step between packets restores the user's entry mode. */
const COUNT_UP = Instruction.EntryMode | EntryFlag.Increment

const SILENT =
  "The module does not answer on any line. Check its 5 V and ground, the level shifter, E and R/W."
const DISOBEDIENT =
  "The module answers, but does not obey. Check RS, R/W and the order of all the data lines."
const STUCK_HIGH =
  "is stuck high. Look for a short to the supply, or a break between the level shifter and the module."

/** The same for a 40x4, whose halves share every line but the enable. */
export async function findFaultsOfHalves(first: Probe, second: Probe): Promise<string[]> {
  const halves = [await findWiringFaults(first), await findWiringFaults(second)]
  if (halves[0].join() === halves[1].join()) return halves[0]
  return halves.flatMap((faults, half) => {
    const [name, enable] = half ? ["The lower half", "E2"] : ["The upper half", "E1"]
    return faults.map((fault) =>
      fault === SILENT ? `${name} does not answer. Check its enable, ${enable}.` : `${name}: ${fault}`,
    )
  })
}

/** What is wrong with the bus or the memory; nothing if all is well. It needs R/W. */
export async function findWiringFaults(probe: Probe): Promise<string[]> {
  try {
    const { low, open, high } = await surveyLines(probe)
    if (open.length === probe.busWidth || high.length === probe.busWidth) return [SILENT]
    const certain = [
      ...low.map((line) => `DB${line} is stuck low. Look for a short to ground.`),
      ...open.map((line) => `DB${line} is open. Check its wire.`),
    ]
    if (certain.length > 0) return certain
    if (await countsRight(probe)) return await findMemoryFaults(probe)
    for (const a of probe.lines) {
      for (const b of probe.lines.filter((line) => line > a)) {
        probe.swap = [a, b]
        if (await countsRight(probe)) return [`DB${a} and DB${b} are swapped. Exchange the two wires.`]
      }
    }
    // Last, since another fault can put the module in 4-bit mode, where it leaves DB0-3 high.
    return high.length > 0 ? high.map((line) => `DB${line} ${STUCK_HIGH}`) : [DISOBEDIENT]
  } finally {
    await probe.end()
  }
}

/** Works even if no instruction arrives intact: reading alone walks the address counter through all its values. */
async function surveyLines(probe: Probe): Promise<Record<"low" | "open" | "high", number[]>> {
  // All ones go first, since some level shifters hold the last level.
  const [resting] = await probe.run([...probe.write(0xff), [ProbeFlag.Read | ProbeFlag.NoPulse, 0]])
  const walk = Array.from({ length: DDRAM_BYTES }, () => [...probe.readStatus(), ...probe.readData()])
  const samples = await probe.run([
    ...probe.reset(),
    ...probe.instruction(Instruction.DdramAddress),
    ...walk.flat(),
  ])
  const where = (test: (bit: number) => boolean): number[] => probe.lines.filter((line) => test(1 << line))
  return {
    low: where((bit) => !(resting.pulledUp & bit)),
    open: where((bit) => samples.some(({ pulledUp, pulledDown }) => (pulledUp ^ pulledDown) & bit)),
    high: where((bit) => samples.every(({ pulledUp }) => pulledUp & bit)),
  }
}

async function countsRight(probe: Probe): Promise<boolean> {
  const steps = CARRIES.flatMap((address) => [
    ...probe.instruction(Instruction.DdramAddress | address),
    ...probe.readData(),
    ...probe.readStatus(),
  ])
  const bytes = await probe.bytes([...probe.reset(), ...probe.instruction(COUNT_UP), ...steps])
  return CARRIES.every((address, at) => bytes[2 * at + 1] === ddramAddress(address + 1, true))
}

async function findMemoryFaults(probe: Probe): Promise<string[]> {
  const memories = [
    { name: "DDRAM", size: DDRAM_BYTES, instruction: Instruction.DdramAddress, bits: 0xff },
    // Some controllers keep only the five bits that have pixels.
    { name: "CGRAM", size: CGRAM_BYTES, instruction: Instruction.CgramAddress, bits: 0x1f },
  ]
  const faults: string[] = []
  for (const { name, size, instruction, bits } of memories) {
    const addressOf = (index: number): number => (name === "DDRAM" ? ddramAddress(index, true) : index)
    const bad = new Set<number>()
    for (const pattern of [0x55, 0xaa]) {
      for (let from = 0; from < size; from += MEMORY_RUN) {
        const values = Array.from({ length: MEMORY_RUN }, (_, at) => (from + at) ^ pattern)
        const seek = [COUNT_UP, instruction | addressOf(from)].flatMap((byte) => probe.instruction(byte))
        const writes = values.flatMap((value) => probe.write(value))
        const reads = values.flatMap(() => probe.readData())
        const read = await probe.bytes([...seek, ...writes, ...seek, ...reads])
        values.forEach((value, at) => (value ^ read[at]) & bits && bad.add(addressOf(from + at)))
      }
    }
    if (bad.size === 0) continue
    const first = Buffer.of(Math.min(...bad)).toString("hex")
    faults.push(
      `${name} loses what is written at ${bad.size} of ${size} addresses, from 0x${first}. ` +
        'Try "timing": "slow" and shorter wires; if it stays, the module is faulty.',
    )
  }
  return faults
}
