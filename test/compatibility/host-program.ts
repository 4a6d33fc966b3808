// A program as a user of 0.1.0 wrote it. It is only type-checked, and must never be adapted to a later change.
import {
  bar,
  bigDigits,
  type Config,
  connect,
  type ConnectOptions,
  type Display,
  type DisplayInfo,
  type Endpoint,
  expandMarkup,
  glyph,
  icon,
  iconNames,
  LcdError,
  listDisplays,
  loadConfig,
  type Reading,
  resolveConfig,
  type Row,
  type ShowOptions,
  sparkline,
  tail,
  type TextResult,
} from "nibble-lcd"
import {
  cellDots,
  emulatedPico,
  type ModuleState,
  type Served,
  serveTcp,
  SimulatedBoard,
  svgView,
  terminalView,
  type Violation,
} from "nibble-lcd/sim"

export function wiring(): number[] {
  const config: Config = loadConfig({ config: "devicescript.json", module: "16x2" })
  const { pins } = config
  const optional: (number | undefined)[] = [pins.rw, pins.backlight?.pin, pins.contrast, pins.button]
  return [config.pins.rs, pins.e, ...pins.data, ...optional.map((pin) => pin ?? -1)]
}

export function rewired(config: Config): Config {
  return {
    ...config,
    pins: { rs: 2, e: 3, data: [4, 5, 6, 7] },
    screens: [{ rows: [{ text: "Hi" }], seconds: 0 }],
  }
}

export async function open(port?: string | Endpoint): Promise<Display | undefined> {
  const found: (DisplayInfo | undefined)[] = (await listDisplays()).map(({ display }) => display)
  const options: ConnectOptions = { port, id: found[0]?.id, timeoutMs: 1000, reconnect: false }
  try {
    return await connect(options)
  } catch (error) {
    if (error instanceof LcdError && error.code === "no-display") return undefined
    throw error
  }
}

export async function draw(lcd: Display): Promise<TextResult> {
  lcd.on("disconnect", (error) => console.error(error.code, error.message)).on("reconnect", () => {})
  const cells: number = lcd.columns * lcd.rows
  const rows: Row[] = [
    `${icon("bell")} ${icon(iconNames[0])} ${cells}`,
    { text: "long", marquee: true, stepMs: 200 },
  ]
  const options: ShowOptions = { align: "center", overflow: "words", forMs: 1000 }
  await lcd.show(rows, options)
  await lcd.show(bigDigits("12:30"))
  await lcd.setRow(0, bar(0.5, 10) + sparkline([1, 5, 3]) + glyph("#.#.#"), { align: "right" })
  await lcd.write(1, 0, expandMarkup("{icon bell}", lcd.columns))
  await lcd.showTail(["a", "b"])
  await tail(lcd, process.stdin, { encoding: "latin1" })
  await lcd.defineGlyph(0, ["#...#", ".#.#."])
  await lcd.forgetGlyph(0)
  await lcd.cursor({ row: 0, column: 1, underline: true, blink: false })
  await Promise.all([
    lcd.backlight(true),
    lcd.backlight(0.4),
    lcd.contrast(0.5),
    lcd.contrast({ volts: 0.5 }),
  ])
  await Promise.all([lcd.setVisible(true), lcd.setRepair(false), lcd.instruction(0x1c, 0x1c), lcd.data([65])])
  await Promise.all([lcd.save(), lcd.forgetSaved(), lcd.release(), lcd.clear()])
  return lcd.print("done")
}

export async function inspect(lcd: Display): Promise<[string[], number[], boolean[]]> {
  const reading: Reading = await lcd.read({ source: "copy" })
  const { info } = lcd
  return [
    [...reading.text, info.id, info.port, info.module, info.rom, info.firmwareVersion],
    [
      reading.visible[0][0],
      reading.cgram[0],
      info.busWidth,
      info.protocolVersion,
      info.byteUs,
      info.configHash,
    ],
    [reading.standalone, lcd.connected, info.canRead, info.hasContrast, info.backlight === "dimmed"],
  ]
}

export async function simulate(): Promise<[string[], number[], readonly Violation[]]> {
  const config = resolveConfig({ module: "16x2" })
  const machine = await emulatedPico(config, { runtime: "pico.uf2", bootRom: "bootrom.bin" })
  const board = new SimulatedBoard({ config, machine, pinWriteNs: 18_000, id: "0123456789abcdef" })
  await (await connect({ port: board })).close()
  await board.run(100)
  board.module.strayPulse(board.nowNs)
  board.module.corrupt("ddram", 0, 65)
  const served: Served = await serveTcp(board)
  const state: ModuleState = board.module.state()
  const { rom, module } = config
  return [
    [
      served.address,
      terminalView(state, { rom, colour: false }),
      svgView(state, { rom, colours: module.colours, backlight: 1 }),
    ],
    [board.backlight, ...state.visible[0], ...cellDots(state, 0, 0, rom)],
    board.module.violations,
  ]
}
