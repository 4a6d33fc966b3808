#!/usr/bin/env node
import { CommanderError } from "commander"
import { LcdError } from "../host/errors.js"
import { packageVersion } from "../host/package.js"
import { addBacklight } from "./backlight.js"
import { addBar } from "./bar.js"
import { addBig } from "./big.js"
import { addBridge } from "./bridge.js"
import { addBuild } from "./build.js"
import { addClear } from "./clear.js"
import { escapeMessages, LcdCommand } from "./common/command.js"
import { checkOutputs } from "./common/outputs.js"
import { addContrast } from "./contrast.js"
import { addDecode } from "./decode.js"
import { addDemo } from "./demo.js"
import { addDoctor } from "./doctor.js"
import { addFlash } from "./flash.js"
import { addInit } from "./init.js"
import { addKeys } from "./keys.js"
import { addList } from "./list.js"
import { addLog } from "./log.js"
import { addMqtt } from "./mqtt.js"
import { addRead } from "./read.js"
import { addRelease } from "./release.js"
import { addSave } from "./save.js"
import { addSet } from "./set.js"
import { addShow } from "./show.js"
import { addSim } from "./sim.js"
import { addTail } from "./tail.js"
import { addWiring } from "./wiring.js"

// Each command imports what it needs when it runs, so that none pays for the others at start-up.
const COMMANDS = {
  "Text:": [addShow, addBar, addBig, addTail, addSet, addClear, addRelease, addRead],
  "Display:": [addList, addBacklight, addContrast, addSave, addKeys],
  "Setting up:": [addInit, addWiring, addBuild, addFlash, addLog, addDoctor],
  "Integrations:": [addBridge, addMqtt],
  "Without hardware:": [addDemo, addSim, addDecode],
}

/** 1 is for a command that ran and found a fault. */
const EXIT = { badInput: 2, failed: 3 }

const program = new LcdCommand("lcd")
  .description("Drives an HD44780-family character LCD through a board with the nibble-lcd firmware.")
  .version(packageVersion)
  .exitOverride()
  .hook("preAction", (_, command) => checkOutputs(command))
escapeMessages(program)
for (const [heading, commands] of Object.entries(COMMANDS)) {
  program.commandsGroup(heading)
  for (const add of commands) add(program)
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // As after `| head`: the reader has seen enough.
  if (error.code === "EPIPE") return
  console.error(`Cannot write the output (${error.message}).`)
  process.exit(EXIT.failed)
})

try {
  await program.parseAsync()
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && EXIT.badInput
  else if (error instanceof LcdError) {
    console.error(error.message)
    process.exitCode = error.code.startsWith("bad-") ? EXIT.badInput : EXIT.failed
  } else throw error
}
