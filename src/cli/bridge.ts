import { tmpdir } from "node:os"
import { join, resolve } from "node:path"
import type { Command } from "commander"
import { useDisplay, warn } from "./common/display.js"
import { type DisplayFlags, withDisplayOptions } from "./common/options.js"
import { stopRequested } from "./common/signals.js"

interface BridgeFlags extends DisplayFlags {
  pty?: string
  latin1?: boolean
}

export function addBridge(program: Command): void {
  const command = program
    .command("bridge")
    .description("act as a Matrix Orbital serial display, for LCDproc and lcd4linux; needs socat")
    .option("--pty <path>", "the name that they open (default: nibble-lcd.pty in $XDG_RUNTIME_DIR)")
    .option("--latin1", "take text as ISO 8859-1, and not as the codes of the display's ROM")
    .addHelpText("after", "\nExample:\n  lcd bridge --pty /run/nibble-lcd/lcd --latin1")
  withDisplayOptions(command).action(bridge)
}

async function bridge(flags: BridgeFlags): Promise<void> {
  const { lcd4linuxSettings, lcddSettings, serveMatrixOrbital } =
    await import("../bridges/matrix-orbital/index.js")
  // /tmp comes last, because Linux keeps root, and so LCDd, from following another user's link there.
  const path = resolve(flags.pty ?? join(process.env.XDG_RUNTIME_DIR || tmpdir(), "nibble-lcd.pty"))
  // With --json, standard output is the JSON alone.
  const say = flags.json ? console.error : console.log
  await useDisplay(
    flags,
    (display) => {
      const lines = [
        ...["# For LCDd.conf", ...lcddSettings(display.info, path), ""],
        ...["# For lcd4linux.conf", ...lcd4linuxSettings(display.info, path), ""],
        `# The ${display.info.module} is on ${path}. Ctrl-C stops the bridge.`,
      ]
      const ready = (): void => say(lines.join("\n"))
      return serveMatrixOrbital(display, { ...flags, path, warn, ready, stopped: stopRequested() })
    },
    { live: true },
  )
}
