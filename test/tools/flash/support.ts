import { mkdirSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import type { TestContext } from "node:test"
import { CMD_GET_REG, ControlReg, jdpack, Packet } from "jacdac-ts"
import { flash, type FlashOptions } from "../../../src/tools/flash/flash.js"
import { toolchain } from "../../../src/tools/image/compiler.js"
import { connect, type Endpoint, LcdError, resolveConfig } from "../../../src/host/index.js"
import { encodeFrame, FrameReader, packetsIn } from "../../../src/host/link/framing.js"
import type { Candidate } from "../../../src/host/link/ports.js"
import type { SimulatedBoard } from "../../../src/sim/index.js"
import { tempFolder } from "../../support/command.js"
import { fakeRuntime } from "../../support/fake-runtime.js"

export const OLD = { module: "24x2" }
export const NEW = { module: "24x2", screens: [{ rows: ["flashed"] }] }

/** Flashes `json` and gathers what is reported. It never sees this machine's own ports or drives. */
export function startFlash(json: object, options: Partial<FlashOptions>, onSay?: (line: string) => void) {
  const told = { lines: [] as string[], shares: [] as number[], output: "" }
  const done = flash({
    config: resolveConfig(json),
    findPorts: async () => [],
    findDrives: async () => [],
    report: {
      say: (line) => (told.lines.push(line), onSay?.(line)),
      progress: (sent, total) => void told.shares.push(sent / total),
      output: (text) => void (told.output += text),
    },
    ...options,
  })
  return { done, told }
}

export function runtimeFile(t: TestContext, boardId: string): string {
  const file = join(tempFolder(t), "runtime")
  writeFileSync(file, fakeRuntime(boardId))
  return file
}

/** A folder with what the RP2040's boot ROM puts on its drive. */
export function bootDrive(t: TestContext, boardId = "RPI-RP2"): string {
  const drive = join(tempFolder(t), "RPI-RP2")
  mkdirSync(drive)
  writeFileSync(
    join(drive, "INFO_UF2.TXT"),
    `UF2 Bootloader v3.0\nModel: Raspberry Pi RP2\nBoard-ID: ${boardId}\n`,
  )
  return drive
}

/** Returns the packets that travel in place of this one. */
type Filter = (packet: Packet) => Packet[]

/** The board behind a link that may drop, repeat or change packets. */
export function filtered(board: Endpoint, filters: { toBoard?: Filter; fromBoard?: Filter }): Endpoint {
  const through = (filter: Filter | undefined, deliver: (bytes: Uint8Array) => void) => {
    const reader = new FrameReader((frame) => {
      if (!filter) return deliver(encodeFrame(frame))
      for (const packet of packetsIn(frame).flatMap(filter)) deliver(encodeFrame(packet.toBuffer()))
    })
    return (bytes: Uint8Array) => reader.push(bytes)
  }
  return {
    name: board.name,
    clock: board.clock,
    async open(listener) {
      const port = await board.open({ lost: listener.lost, data: through(filters.fromBoard, listener.data) })
      return { close: () => port.close(), write: through(filters.toBoard, (bytes) => port.write(bytes)) }
    },
  }
}

export function withData(packet: Packet, data: Uint8Array): Packet {
  const changed = Packet.fromBinary(packet.toBuffer())
  changed.data = data
  return changed
}

/** The VM, giving the product id of a real board. */
export function posingAs(board: Endpoint, boardId: string): Endpoint {
  const productId = jdpack("u32", [Number(toolchain().resolveBuildConfig().boards[boardId].productId)])
  const isProduct = ({ serviceIndex, serviceCommand }: Packet) =>
    serviceIndex === 0 && serviceCommand === (CMD_GET_REG | ControlReg.ProductIdentifier)
  return filtered(board, {
    fromBoard: (packet) => [isProduct(packet) ? withData(packet, productId) : packet],
  })
}

/** A port that leads to whatever `behind` gives when it is opened, and does not exist while that is nothing. */
export function portTo(name: string, clock: Endpoint["clock"], behind: () => Endpoint | undefined): Endpoint {
  return {
    name,
    clock,
    open: (listener) => behind()?.open(listener) ?? Promise.reject(new LcdError("no-display", `No ${name}.`)),
  }
}

export function candidate(
  endpoint: Endpoint,
  kind: Candidate["kind"] = "runtime",
  usbIdentity = endpoint.name,
) {
  return { endpoint, kind, usbIdentity }
}

/** A port of the system's that fails the test if it is opened. */
export function bystander(name: string, kind: Candidate["kind"], usbIdentity = name): Candidate {
  const open = () => Promise.reject(new Error(`${name} was opened`))
  return candidate({ name, clock: undefined as never, open }, kind, usbIdentity)
}

export async function saveOn(board: SimulatedBoard, rows: string[]): Promise<void> {
  const lcd = await connect({ port: board })
  await lcd.show(rows)
  await lcd.save()
  await lcd.close()
}
