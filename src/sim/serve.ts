import { type AddressInfo, createServer, type Socket } from "node:net"
import { LcdError } from "../host/errors.js"
import type { Port } from "../host/link/port.js"
import { openPty } from "../host/link/pty.js"
import { GREETING } from "../host/link/tcp.js"
import type { SimulatedBoard } from "./board.js"

export interface Served {
  /** What to give to `--port`. */
  address: string
  close(): Promise<void>
}

const LOOPBACK = "127.0.0.1"
const MAX_UNSENT_BYTES = 64 * 1024

/** Port 0 takes any free one. The board should be running in real time. */
export async function serveTcp(board: SimulatedBoard, port = 0): Promise<Served> {
  const sockets = new Set<Socket>()
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket)
    socket.on("error", () => {}).on("close", () => sockets.delete(socket))
    void admit(board, socket)
  })
  await new Promise<void>((resolve, reject) => {
    server.once("error", (cause) => {
      reject(
        new LcdError("port-busy", `Cannot listen on port ${port} (${cause.message}). Name another.`, {
          cause,
        }),
      )
    })
    server.listen(port, LOOPBACK, resolve)
  })
  return {
    address: `tcp://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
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
  socket
    .on("data", (bytes: Buffer) => port.write(bytes))
    .on("end", leave)
    .on("close", leave)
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
