import assert from "node:assert/strict"
import { connect, type Display } from "../../../src/host/index.js"
import type { SimulatedBoard } from "../../../src/sim/index.js"
import { cable } from "../../support/cable.js"
import { dice, pick } from "../../support/dice.js"
import { foreignClient, MESSAGE_REGISTER } from "../../support/foreign-client.js"
import { remoteControl } from "../../support/remote-program.js"
import { glass } from "../../support/rig.js"
import { lookOf, replug, until } from "../../support/watch.js"
import { type Call, CALLS, type Context, defineGlyph, HOUR_MS, writeGlyph } from "./calls.js"
import { Judge } from "./judge.js"
import { Reference } from "./reference.js"
import { Texts } from "./texts.js"

const STEPS = 16
/** No step that may run beside a timer takes this long. */
const QUICK_MS = 1000
const BRIGHTNESS_REGISTER = 0x01

/** One seeded story of all the writers and mishaps. It throws at the first wrong picture, with the story so far. */
export async function runSequence(board: SimulatedBoard, seed: number, limitMs: number): Promise<number> {
  const roll = dice(Math.imul(seed, 0x9e3779b1))
  const nowMs = () => board.nowNs / 1e6
  const story: string[] = []
  const tell = (...words: unknown[]) => story.push(`${Math.round(nowMs())} ms: ${JSON.stringify(words)}`)

  let losesFrames = false
  const port = cable(board, (bytes) =>
    losesFrames && roll(5) === 0 ? pick(roll, [[], [bytes, bytes]]) : [bytes],
  )
  const lcd = await connect({ port, timeoutMs: 20_000 })
  const { columns, rows, hasProgram } = lcd.info
  const keys: string[] = []
  lcd.on("key", ({ name, down }) => down && keys.push(name))
  let client = await foreignClient(board)

  const reference = new Reference(columns, rows, hasProgram)
  const judge = new Judge(board, limitMs, reference.view())
  judge.isStarting = false
  const userSlots = pick(roll, [[], [], [0], [1, 6]])
  const texts = new Texts(roll, reference, 8 - userSlots.length)
  let isQuick = true
  /** Something has written, or has said Hello, since the host last read the board. */
  let isHostBehind = false
  const time: Context["time"] = (what) => {
    const forMs = pick(roll, [
      undefined,
      HOUR_MS,
      isQuick && !reference.timer ? QUICK_MS + roll(800) : undefined,
    ])
    reference.setTimer(what, forMs && forMs < HOUR_MS ? nowMs() + forMs : undefined)
    return forMs
  }
  const context: Context = { roll, reference, texts, userSlots, time }
  const anyCall = [...CALLS.lasting, ...CALLS.passing, ...(hasProgram ? [] : CALLS.values)]

  const blank = () => reference.view({ alert: { rows: reference.padded([]), isLit: false } })
  let wasScripted = !hasProgram
  function expect(): void {
    judge.allow(reference.view())
    const isScripted = !reference.screen || Boolean(reference.alert)
    judge.lettersMayMove ||= isScripted || wasScripted
    wasScripted = isScripted
  }
  async function call(host: Display, [name, ...args]: Call): Promise<void> {
    tell(host === lcd ? "host" : "other host", name, ...args)
    // An alert starts blank, and one that fills more than a packet is seen to.
    const [lines] = args as [{ text: string; marquee?: boolean }[]]
    if (name === "alert" && (columns > 20 || lines.some(({ marquee }) => marquee))) judge.allow(blank())
    expect()
    const result = await host[name](...args)
    // A call that is run again reports on the screen that it then finds, which later calls may have reached.
    if (result && !judge.isLinkFaulty) assert.deepEqual(result, { approximated: [], cut: false })
  }
  /** A call that has resolved has put its result on the screen. */
  async function calls(host: Display, makers = anyCall, count = 1): Promise<void> {
    await Promise.all(Array.from({ length: count }, () => call(host, pick(roll, makers)(context))))
    assert.ok(
      judge.showsNewest({ marquees: false }),
      "the calls have resolved, and their result does not show",
    )
  }
  function writeOnBoard(): void {
    const [row, column] = [roll(rows), roll(columns - 1)]
    const byProgram = hasProgram && roll(4) > 0
    const send = byProgram ? remoteControl(client) : undefined
    isHostBehind = true
    if (roll(5) === 0) {
      tell(byProgram ? "program" : "client", "backlight", (reference.isLit = !reference.isLit))
      if (send) return send("backlight", Number(reference.isLit))
      return client.set(BRIGHTNESS_REGISTER, Buffer.alloc(2, reference.isLit ? 0xff : 0))
    }
    const screen = reference.claim("board")
    if (send && !screen.rows[row].scrolls && roll(4)) {
      const text = texts.text(row, column, 1 + roll(columns - 1 - column), screen.rows, "board")
      reference.write(row, column, text, "board")
      tell("program", "write", row, column, text)
      send("write", row, column, text)
    } else {
      const lines = texts.screen("board")
      const text = lines.map((line) => line.text).join("\n")
      screen.rows = reference.padded(lines)
      tell(byProgram ? "program" : "client", "show", text)
      if (send) send("show", text)
      else client.set(MESSAGE_REGISTER, text)
    }
    expect()
  }
  async function pullCable(): Promise<void> {
    tell("cable")
    await replug(board, lcd, pick(roll, [5, 300]))
    client = await foreignClient(board)
    isHostBehind = false
  }
  async function restart(): Promise<void> {
    const how = pick(roll, ["reset", "powerCycle"] as const)
    tell(how)
    const atBoot = { screen: undefined, alert: undefined, page: 0, cursor: reference.saved?.cursor ?? "0,0" }
    judge.allow(blank())
    judge.allow(reference.view({ ...atBoot, value: undefined }))
    judge.allow(reference.view(atBoot))
    reference.dismiss()
    if (!reference.screen) reference.release()
    expect()
    judge.isStarting = judge.lettersMayMove = true
    let isBack = false
    lcd.once("reconnect", () => (isBack = true))
    board[how]()
    await until(board, () => isBack)
    client = await foreignClient(board)
  }
  /** The host restores its own copy, which beside a program is only what it has written itself. */
  async function beforeRestart(): Promise<void> {
    if (isHostBehind) await pullCable()
    for (const maker of hasProgram ? CALLS.everything : []) await calls(lcd, [maker])
  }

  const QUICK: (() => Promise<unknown>)[] = [
    () => calls(lcd),
    () => calls(lcd),
    () => calls(lcd, anyCall, 2 + roll(roll(4) ? 3 : 14)),
    async () => (writeOnBoard(), await board.run(150)),
    async () => (writeOnBoard(), await calls(lcd, CALLS.lasting.slice(0, -1))),
    async () => {
      for (const slot of userSlots) await call(lcd, defineGlyph(context, slot))
      for (const slot of userSlots) await call(lcd, writeGlyph(context, slot))
    },
    async () => {
      if (hasProgram) return (writeOnBoard(), board.run(150))
      const key = pick(roll, ["up", "down"])
      tell("key", key)
      reference.press(key)
      expect()
      await board.press(key, { bounceMs: roll(10) })
    },
  ]
  const SLOW: (() => Promise<unknown>)[] = [
    pullCable,
    async () => {
      // Once the answer is lost, a host cannot tell another host's cursor from that of its own print().
      if (isHostBehind) await pullCable()
      judge.isLinkFaulty = true
      await Promise.all([calls(lcd, anyCall, 1 + roll(4)), board.run(roll(25)).then(pullCable)])
    },
    async () => {
      tell("frames are lost")
      judge.isLinkFaulty = losesFrames = true
      await calls(lcd, anyCall, 1 + roll(6))
      losesFrames = false
    },
    async () => (await beforeRestart(), await restart()),
    async () => {
      await beforeRestart()
      judge.isLinkFaulty = true
      const made = call(lcd, pick(roll, CALLS.lasting)(context))
      await Promise.all([made, board.run(roll(10)).then(restart)])
    },
    async () => {
      const other = await connect({ port: board.shared() })
      await calls(other, [...CALLS.lasting, ...CALLS.passing], 1 + roll(2)).finally(() => other.close())
      isHostBehind = true
    },
    async () => {
      if (hasProgram) return
      if (isHostBehind) await pullCable()
      const forgets = roll(4) === 0
      if (forgets && reference.saved) {
        reference.saved = undefined
        if (!reference.screen) reference.release()
      } else if (!forgets && reference.screen) {
        reference.saved = structuredClone({ ...reference.screen, cursor: reference.cursor })
      }
      await call(lcd, [forgets ? "forgetSaved" : "save"])
    },
    async () => {
      tell("noise")
      const damaged = reference.view()
      damaged.rows[0] =
        damaged.rows[0].length > columns
          ? [...damaged.rows[0], lookOf("#")]
          : damaged.rows[0].with(0, lookOf("#"))
      judge.allow(damaged)
      judge.allow(reference.view())
      board.module.corrupt("ddram", 0, 0x23)
      await until(board, () => board.module.ddram[0] !== 0x23, 4000)
    },
  ]

  async function settle(): Promise<void> {
    const isLit = reference.isLit || Boolean(reference.alert?.isLit)
    await until(
      board,
      () => judge.fault || (judge.showsNewest() && Math.round(board.backlight) === Number(isLit)),
      500,
    )
    assert.equal(judge.fault, undefined)
    judge.settle()
  }
  async function runOutTimer(): Promise<void> {
    const { what, dueMs } = reference.timer!
    // A run can overshoot by a step of a marquee, or a slice of repair.
    await board.run(Math.max(0, dueMs - 50 - nowMs()))
    tell(what, "ends")
    reference.runOutTimer()
    expect()
    await board.run(400)
    await settle()
  }

  try {
    for (let step = 0; step < STEPS; step++) {
      isQuick = roll(3) > 0
      if (reference.timer && (!isQuick || reference.timer.dueMs < nowMs() + QUICK_MS)) await runOutTimer()
      await pick(roll, isQuick ? QUICK : SLOW)()
      await settle()
      await board.run(roll(60))
    }
    if (reference.timer) await runOutTimer()
    await pullCable()
    await settle()
    assert.deepEqual([keys, board.panics], [reference.keys, []])
    return judge.operations
  } catch (error) {
    const message = judge.fault ?? (error as Error).message
    const screen = JSON.stringify(glass(board))
    throw new Error(
      `Seed ${seed}, at ${Math.round(nowMs())} ms: ${message}\n${story.join("\n")}\nAt the end: ${screen}`,
      { cause: error },
    )
  } finally {
    await lcd.close()
  }
}
