import { DDRAM_BYTES, type Geometry, LINE_BYTES } from "../../shared/geometry.js"
import { type Capability, Description, Feature } from "../../shared/protocol.js"
import type { RomName } from "../../shared/roms/index.js"
import { LcdError } from "../errors.js"
import { ROM_NAMES } from "../text/index.js"

/** What a display says of itself. */
export interface DisplayInfo extends Geometry {
  /** The board's identity: sixteen hexadecimal digits that stay the same on any port. */
  id: string
  port: string
  module: string
  /** Empty when the board runs a user's program. */
  board: string
  rom: RomName
  firmwareVersion: string
  protocolVersion: number
  busWidth: 4 | 8
  /** Whether R/W is wired. */
  canRead: boolean
  backlight: "none" | "switched" | "dimmed"
  hasContrast: boolean
  /** Whether a user's program shares the screen. */
  hasProgram: boolean
  /** About how long a byte takes on this board, as its firmware measured at start-up. */
  byteUs: number
  /** The hash of the configuration that the firmware was built from. */
  configHash: number
  /** What the firmware can do beyond the first release: see docs/protocol.md. */
  capabilities: string[]
  /** Whether the module is behind an I²C backpack. */
  backpack: boolean
  /** The live values of the board's own screens, each with its narrowest field. */
  values: { name: string; width: number }[]
  /** The names of the push buttons. */
  keys: string[]
}

export function readDescription(body: Buffer, id: string, port: string): DisplayInfo {
  const [firmwareVersion, rom, module, board, words = ""] = body
    .toString("utf8", Description.Names)
    .split("\n")
  const [columns, rows] = [body[Description.Columns], body[Description.Rows]]
  if (
    board === undefined ||
    !ROM_NAMES.includes(rom as RomName) ||
    !((columns * rows > 0 && columns * rows <= DDRAM_BYTES) || (columns === LINE_BYTES && rows === 4))
  ) {
    throw new LcdError(
      "protocol-version",
      `The display on ${port} describes itself in a way that is not known here.`,
    )
  }
  const capabilities = words.split(" ").filter(Boolean)
  const has = (feature: Feature): boolean => (body[Description.Features] & feature) !== 0
  return {
    id,
    port,
    module,
    board,
    columns,
    rows,
    split: has(Feature.Split),
    rom: rom as RomName,
    firmwareVersion,
    protocolVersion: body[Description.Version],
    busWidth: has(Feature.EightBit) ? 8 : 4,
    canRead: has(Feature.Read),
    backlight: has(Feature.Dimming) ? "dimmed" : has(Feature.Backlight) ? "switched" : "none",
    hasContrast: has(Feature.Contrast),
    hasProgram: has(Feature.Program),
    byteUs: body.readUInt16LE(Description.ByteUs),
    configHash: body.readUInt32LE(Description.ConfigHash),
    capabilities,
    backpack: capabilities.includes("backpack"),
    values: [],
    keys: [],
  }
}

/** From the joined replies to Names. */
export function readNames(text: string): Pick<DisplayInfo, "values" | "keys"> {
  return {
    values: Array.from(text.matchAll(/^value (.+) (\d+)$/gm), ([, name, width]) => ({
      name,
      width: Number(width),
    })),
    keys: Array.from(text.matchAll(/^key (.+)$/gm), ([, name]) => name),
  }
}

/** `action` completes "The firmware is too old to …". */
export function checkCapability(info: DisplayInfo, capability: Capability, action: string): void {
  if (info.capabilities.includes(capability)) return
  throw new LcdError(
    "unsupported",
    `The firmware on ${info.port} is too old to ${action}. Run \`lcd flash\`.`,
  )
}
