/** The least time that each rule allows. */
export interface Timing {
  powerOnNs: number
  /** After the first and the second function set of a reset by instruction that follows power-on. */
  resetWaitsNs: readonly [number, number]
  byteNs: number
  clearNs: number
  enableCycleNs: number
  enableHighNs: number
  addressSetupNs: number
  addressHoldNs: number
  dataSetupNs: number
  dataHoldNs: number
}

const newhaven: Timing = {
  powerOnNs: 40_000_000,
  resetWaitsNs: [4_100_000, 100_000],
  byteNs: 37_000,
  clearNs: 1_520_000,
  enableCycleNs: 1200,
  enableHighNs: 140,
  addressSetupNs: 0,
  addressHoldNs: 10,
  dataSetupNs: 40,
  dataHoldNs: 10,
}

const slowest: Timing = {
  ...newhaven,
  byteNs: 61_000,
  clearNs: 4_100_000,
  enableHighNs: 460,
  addressSetupNs: 60,
  addressHoldNs: 20,
  dataSetupNs: 195,
}

export const TIMINGS = {
  /** The Newhaven datasheets, at the typical 270 kHz oscillator. */
  newhaven,
  /** The worst of ST7066U, SPLC780D and HD44780U, at a 190 kHz oscillator. */
  slowest,
  /** The SPLC780D over its whole temperature range. */
  slow: { ...slowest, byteNs: 100_000 },
} as const satisfies Record<string, Timing>
