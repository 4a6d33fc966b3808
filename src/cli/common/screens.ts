import type { Config } from "../../host/config/index.js"
import { warn, warnOf } from "./display.js"

/** A warning for each thing in the configured screens that will not show as it is written. */
export async function warnOfScreens(config: Config): Promise<void> {
  const { compileScreens } = await import("../../tools/image/screens.js")
  compileScreens(config).forEach((screen, index) => {
    warnOf(screen, config.module)
    for (const warning of screen.warnings) warn(`screens[${index}]: ${warning}`)
  })
}
