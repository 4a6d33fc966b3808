import type { Endpoint } from "../../src/host/index.js"
import type { SimulatedBoard } from "../../src/sim/index.js"

/** A cable on which `meddle` decides what becomes of each piece, either way. */
export function cable(
  board: SimulatedBoard,
  meddle: (bytes: Uint8Array, to: "host" | "board") => Uint8Array[],
): Endpoint {
  return {
    name: "cable",
    clock: board.clock,
    open: async (listener) => {
      const port = await board.open({
        data: (bytes) => meddle(bytes, "host").forEach((piece) => listener.data(piece)),
        lost: () => listener.lost(),
      })
      return {
        write: (bytes) => meddle(bytes, "board").forEach((piece) => port.write(piece)),
        close: () => port.close(),
      }
    },
  }
}
