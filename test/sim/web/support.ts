import type { TestContext } from "node:test"
import { connect, type Display } from "../../../src/host/index.js"
import { Line, type SimulatedBoard } from "../../../src/sim/index.js"
import { serveWeb } from "../../../src/sim/web/server.js"
import { FULLY_WIRED, makeBoard } from "../../support/rig.js"

/** The board's time passes only while something waits for it. */
export async function servedBoard(t: TestContext, json: object = FULLY_WIRED) {
  const board = await makeBoard({ json })
  const web = await serveWeb(board)
  t.after(() => web.close())
  return { board, web, address: web.address }
}

/** As one `lcd` command does. */
export async function asHost(board: SimulatedBoard, use: (lcd: Display) => Promise<unknown>) {
  const lcd = await connect({ port: board })
  await use(lcd).finally(() => lcd.close())
}

/** A pulse on E that takes no time. */
export function breakRule({ module, nowNs }: SimulatedBoard) {
  module.setLine(nowNs, Line.e, 1)
  module.setLine(nowNs, Line.e, 0)
}
