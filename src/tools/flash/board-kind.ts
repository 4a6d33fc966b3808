import { ControlReg } from "jacdac-ts"
import type { BoardProfile } from "../../host/config/types.js"
import { LcdError, refuse } from "../../host/errors.js"
import { toolchain } from "../image/compiler.js"
import type { Target } from "../image/main-source.js"
import type { RuntimeDevice } from "./runtime-device.js"

const VM_PRODUCT_ID = 0x3fe5b46f

/**
 * What to compile for. Another kind of board is refused, since the pins mean something else there.
 * With `--full`, another board with the same chip is accepted, since the runtime is replaced too.
 */
export async function checkKind(device: RuntimeDevice, wanted: BoardProfile, full: boolean): Promise<Target> {
  const productId = (await device.read(device.control, ControlReg.ProductIdentifier, 4)).readUInt32LE()
  if (productId === VM_PRODUCT_ID) {
    if (!full) return "vm"
    refuse(`${device.port} is a simulated board, which takes no full install.`)
  }
  const { boards } = toolchain().resolveBuildConfig()
  if (productId === Number(boards[wanted.id].productId)) return "board"

  const [id, found] = Object.entries(boards).find(([, board]) => Number(board.productId) === productId) ?? []
  const mayBeSameChip = !found || found.archId.replace("rp2040w", "rp2040") === wanted.chip
  if (full && mayBeSameChip) return "board"
  const kind = id ?? `an unknown kind (product 0x${productId.toString(16)})`
  throw new LcdError(
    "flash-failed",
    `The board on ${device.port} has the runtime for ${kind}, and the configuration is for ${wanted.id}. ` +
      `Change "board"${mayBeSameChip ? `, or if it really is a ${wanted.id}, add --full` : ""}.`,
  )
}
