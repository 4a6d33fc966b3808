import { backpackLayout, type BackpackType } from "../../shared/backpacks.js"
import { controllerCount } from "../../shared/geometry.js"
import { Field } from "./field.js"
import type { Backpack, ModuleProfile } from "./types.js"

const DEFAULT_KHZ = 100
const MIN_KHZ = 10
const MAX_KHZ = 400

/** The other names that are printed on each type, without spaces and punctuation. */
const PRINTED_NAMES: Record<BackpackType, RegExp> = {
  pcf8574: /^(pcf8574a?[tp]?|ywrobot|dfrobot|sainsmart|hw061|fc113)$/,
  lcm1602: /^lcm1602(iic)?$/,
  mjkdz: /^(mjkdz|gy(i2c|iic)lcd)$/,
  mcp23008: /^(mcp23008|adafruit(292)?)$/,
}
export const BACKPACK_TYPES = Object.keys(PRINTED_NAMES) as BackpackType[]

/** `source` is what an error names, such as the flag that gave the name. */
export function findBackpackType(name: string, source = "backpack"): BackpackType {
  return readType(new Field(name, source))
}

export function readBackpack(field: Field, module: ModuleProfile): Backpack | undefined {
  const wanted = field.given ? field.value : !!module.hasBackpack
  if (wanted === false) return undefined
  if (controllerCount(module) > 1) {
    field.fail(
      `the ${module.name} has two enable lines, and a backpack drives only one. Wire it to the parallel bus.`,
    )
  }
  if (!field.isObject) return { type: wanted === true ? "pcf8574" : readType(field), khz: DEFAULT_KHZ }
  const keys = field.object(["type", "address", "khz"])
  const type = keys.type.given ? readType(keys.type) : "pcf8574"
  return {
    type,
    ...(keys.address.given && { address: readAddress(keys.address, type) }),
    khz: keys.khz.given ? keys.khz.whole(MIN_KHZ, MAX_KHZ) : DEFAULT_KHZ,
  }
}

function readType(field: Field): BackpackType {
  const name = field.folded?.replace(/[^a-z\d]/g, "") ?? ""
  const type = BACKPACK_TYPES.find((candidate) => PRINTED_NAMES[candidate].test(name))
  return type ?? field.unknown("backpack", BACKPACK_TYPES)
}

function readAddress(field: Field, type: BackpackType): number {
  const { chip } = backpackLayout(type)
  const answersAt = (address: number): boolean =>
    Number.isInteger(address) && (address >> 3 === 4 || (chip === "PCF8574" && address >> 3 === 7))
  const written = field.folded ?? (typeof field.value === "number" ? String(field.value) : "")
  const asHex = /^(0x)?[\da-f]{1,4}$/.test(written) ? parseInt(written, 16) : NaN
  const address = /^\d{1,3}$/.test(written) ? Number(written) : asHex
  if (answersAt(address)) return address

  // Scanners print hexadecimal with no 0x, and some datasheets count the read/write bit in.
  const meant = [asHex, address / 2].find(answersAt)
  const ranges = chip === "PCF8574" ? '"0x20" to "0x27", or "0x38" to "0x3F"' : '"0x20" to "0x27"'
  if (meant)
    field.fail(`${written} is not a 7-bit ${chip} address. For 0x${hex(meant)}, write "0x${hex(meant)}".`)
  return field.expected(`an address at which the ${chip} can answer (${ranges})`)
}

function hex(address: number): string {
  return address.toString(16).toUpperCase()
}
