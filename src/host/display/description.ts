import type { Geometry } from "../../shared/geometry.js"
import { Description, Feature } from "../../shared/protocol.js"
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
}

export function readDescription(body: Buffer, id: string, port: string): DisplayInfo {
  const [firmwareVersion, rom, module, board] = body.toString("utf8", Description.Names).split("\n")
  const [columns, rows] = [body[Description.Columns], body[Description.Rows]]
  if (
    board === undefined ||
    !ROM_NAMES.includes(rom as RomName) ||
    !(columns * rows > 0 && columns * rows <= 80)
  ) {
    throw new LcdError(
      "protocol-version",
      `The display on ${port} describes itself in a way that is not known here.`,
    )
  }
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
  }
}
