import { createHash } from "node:crypto"
import { type AddressInfo, createServer, type Server, type Socket } from "node:net"
import { LcdError } from "../host/errors.js"
import { MAX_UNSENT_BYTES, type Port } from "../host/link/port.js"
import { openPty } from "../tools/pty.js"
import { GREETING } from "../host/link/tcp.js"
import type { SimulatedBoard } from "./board.js"

export interface Served {
  /** What to give to `--port`, or to a browser. */
  address: string
  close(): Promise<void>
}

export const LOOPBACK = "127.0.0.1"
const HTTP_REQUEST = /^[A-Z]{3,7} \//

/** Resolves with the port that was taken, which for 0 is any free one. */
export function listenOnLoopback(server: Server, port: number): Promise<number> {
  return new Promise((resolve, reject) => {
    server.on("error", (cause) => {
      const message = `Cannot listen on port ${port} (${cause.message}). Name another.`
      reject(new LcdError("port-busy", message, { cause }))
    })
    server.listen(port, LOOPBACK, () => resolve((server.address() as AddressInfo).port))
  })
}

/** Port 0 takes any free one. The board should be running in real time. */
export async function serveTcp(board: SimulatedBoard, port = 0): Promise<Served> {
  const served = await reserveTcp(port)
  served.plugIn(board)
  return served
}

/** The id of the board that `lcd sim` serves at an address. It is the same after a restart, so that clients come back. */
export function boardIdAt(address: string): string {
  return createHash("sha256").update(address).digest("hex").slice(0, 16)
}

/** A port that turns clients away until it has a board. */
export async function reserveTcp(port: number): Promise<Served & { plugIn(board: SimulatedBoard): void }> {
  const sockets = new Set<Socket>()
  let board: SimulatedBoard | undefined
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket)
    socket.on("error", () => {}).on("close", () => sockets.delete(socket))
    if (board) void admit(board, socket)
    else socket.destroy()
  })
  return {
    address: `tcp://${LOOPBACK}:${await listenOnLoopback(server, port)}`,
    plugIn: (plugged) => void (board = plugged),
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve())
        for (const socket of sockets) socket.destroy()
      }),
  }
}

async function admit(board: SimulatedBoard, socket: Socket): Promise<void> {
  let port: Port
  try {
    port = await board.open({
      data: (bytes) =>
        void (socket.writable && socket.writableLength < MAX_UNSENT_BYTES && socket.write(bytes)),
      lost: () => socket.destroy(),
    })
  } catch (error) {
    return void socket.resume().end((error as LcdError).code === "port-busy" ? GREETING.busy : "")
  }
  socket.write(GREETING.ready)
  const leave = (): void => void port.close()
  socket.on("end", leave).on("close", leave)
  socket.once("data", (first: Buffer) => {
    // Any web page can make a browser post to loopback, and the framing would skip the headers as log text.
    if (HTTP_REQUEST.test(first.toString("latin1", 0, 9))) return void (leave(), socket.destroy())
    port.write(first)
    socket.on("data", (bytes: Buffer) => port.write(bytes))
  })
}

/** A real serial port, for programs that take nothing else. It needs socat. */
export async function servePty(board: SimulatedBoard, path: string): Promise<Served> {
  const ends: { pty?: Port } = {}
  const port = await board.shared().open({ data: (bytes) => ends.pty?.write(bytes), lost: () => {} })
  try {
    ends.pty = await openPty(path, { data: (bytes) => port.write(bytes), lost: () => void port.close() })
  } catch (error) {
    await port.close()
    throw error
  }
  return { address: path, close: async () => void (await Promise.all([port.close(), ends.pty?.close()])) }
}
