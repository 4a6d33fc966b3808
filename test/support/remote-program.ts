import { SRV_BRAILLE_DISPLAY } from "jacdac-ts"
import { userProgram } from "../../src/tools/image/program.js"
import type { foreignClient } from "./foreign-client.js"
import { makeBoard } from "./rig.js"

export const REMOTE_WIRING = { module: "20x4", pins: { backlight: 15 } }

/** It serves a Braille display only because that has a text register, which brings it each call as JSON. */
const SOURCE = `
  import * as ds from "@devicescript/core"
  import { Server, startServer } from "@devicescript/server"
  import { startLcd, switchedDimmer } from "nibble-lcd/firmware"
  const pins = { rs: ds.gpio(16), e: ds.gpio(17), data: [ds.gpio(18), ds.gpio(19), ds.gpio(20), ds.gpio(21)] }
  const { lcd } = await startLcd({ columns: 20, rows: 4, pins, backlight: switchedDimmer(ds.gpio(15)) })
  class Remote extends Server {
    constructor() { super(ds.BrailleDisplay.spec) }
    async set_patterns(json: string) {
      const call = JSON.parse(json)
      if (call[0] === "write") await lcd.write(call[1], call[2], call[3])
      else if (call[0] === "show") await lcd.show(call[1])
      else lcd.backlight(call[1])
    }
  }
  startServer(new Remote())`

/** A 20x4 whose program draws nothing until `remoteControl` tells it to. */
export const boardWithProgram = () => makeBoard({ json: REMOTE_WIRING, program: userProgram(SOURCE, "vm") })

/** Returns what makes the program call `write`, `show` or `backlight`. It works until the cable is pulled. */
export function remoteControl({
  connection,
  standard,
  serviceClasses,
}: Awaited<ReturnType<typeof foreignClient>>) {
  const remote = { ...standard, serviceIndex: serviceClasses.indexOf(SRV_BRAILLE_DISPLAY) }
  return (...call: unknown[]) => connection.send(remote, 0x2002, Buffer.from(JSON.stringify(call)))
}
