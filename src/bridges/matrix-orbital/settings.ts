import type { DisplayInfo } from "../../host/index.js"
import { keyMap } from "./keypad.js"
import { modelFor } from "./models.js"

/** Near the V0 of the datasheets. LCDd always sets a contrast, and its default is pale. */
const CONTRAST_PROMILLE = 650
/** lcd4linux keeps no glyph for icons unless it is told to. Its bars share the others. */
const ICON_SLOTS = 4
/** LCDd has no defaults for these, so its menu stays shut without them. */
const MENU_KEYS = {
  MenuKey: "Escape",
  EnterKey: "Enter",
  UpKey: "Up",
  DownKey: "Down",
  LeftKey: "Left",
  RightKey: "Right",
}

/** The lines for LCDd.conf. */
export function lcddSettings({ columns, rows, hasContrast, keys }: DisplayInfo, path: string): string[] {
  const mapped = keyMap(keys)
  const menu = Object.entries(MENU_KEYS).filter(([, key]) => mapped.some(({ lcddName }) => lcddName === key))
  return [
    "[server]",
    "Driver=MtxOrb",
    "",
    "[MtxOrb]",
    `Device=${/[\s#;]/.test(path) ? `"${path}"` : path}`,
    `Size=${columns}x${rows}`,
    "Type=lcd",
    "hasAdjustableBacklight=yes",
    "Brightness=1000",
    "OffBrightness=0",
    ...(hasContrast ? [`Contrast=${CONTRAST_PROMILLE}`] : []),
    ...mapped.map(({ letter, lcddName }) => `KeyMap_${letter}=${lcddName}`),
    ...(menu.length > 0 ? ["", "[menu]", ...menu.map(([setting, key]) => `${setting}=${key}`)] : []),
  ]
}

/** The lines for lcd4linux.conf. */
export function lcd4linuxSettings(info: DisplayInfo, path: string): string[] {
  return [
    "Display nibble {",
    "  Driver 'MatrixOrbital'",
    `  Model '${modelFor(info).name}'`,
    `  Port '${path}'`,
    "  Speed 19200",
    `  Icons ${ICON_SLOTS}`,
    "}",
    "Display 'nibble'",
    "# For ° and accented letters, run `lcd bridge --latin1` and save this file as ISO 8859-1.",
  ]
}
