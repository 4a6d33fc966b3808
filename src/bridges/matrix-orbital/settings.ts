import type { DisplayInfo } from "../../host/index.js"
import { modelFor } from "./models.js"

/** Near the V0 of the datasheets. LCDd always sets a contrast, and its default is pale. */
const CONTRAST_PROMILLE = 650

/** The lines for LCDd.conf. */
export function lcddSettings({ columns, rows, hasContrast }: DisplayInfo, path: string): string[] {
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
    "}",
    "Display 'nibble'",
  ]
}
