import { existsSync, readdirSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import type { TestContext } from "node:test"
import type { SimulatedBoard } from "../../../src/sim/index.js"
import { tempFolder } from "../../support/command.js"
import { freePort, LOOPBACK, startServer } from "../servers.js"

export const FE = 0xfe
export const BLOCK = 0xff

export function bytes(...parts: (string | number | number[])[]): Buffer {
  return Buffer.from(
    parts.flatMap((part) => (typeof part === "string" ? [...Buffer.from(part, "latin1")] : part)),
  )
}

export const goTo = (column: number, row: number) => [FE, 0x47, column, row]
export const defineGlyph = (slot: number, rows: number[]) => [FE, 0x4e, slot, ...rows]

/** The rows of the glyph in a cell of the model's memory. Undefined for a code of the ROM. */
export function glyphAt(board: SimulatedBoard, row: number, column: number): number[] | undefined {
  const { visible, cgram } = board.module.state()
  const code = visible[row][column]
  return code < 16 ? cgram.slice((code & 7) * 8, (code & 7) * 8 + 8) : undefined
}

/** The real LCDd, with the lines that the bridge prints. */
export async function startLcdd(t: TestContext, settings: string[], server: string[] = []) {
  const port = await freePort()
  const libraries = [
    "/usr/local/lib",
    "/usr/lib",
    ...readdirSync("/usr/lib").map((name) => `/usr/lib/${name}`),
  ]
  const drivers = libraries
    .map((folder) => `${folder}/lcdproc/`)
    .find((folder) => existsSync(`${folder}MtxOrb.so`))
  const own = [`DriverPath=${drivers}`, `Bind=${LOOPBACK}`, `Port=${port}`, "ReportToSyslog=no", ...server]
  const file = join(tempFolder(t), "LCDd.conf")
  writeFileSync(
    file,
    `${settings.flatMap((line) => (line === "[server]" ? [line, ...own] : line)).join("\n")}\n`,
  )
  return { port, ...(await startServer(t, port, "LCDd", ["-f", "-c", file])) }
}
