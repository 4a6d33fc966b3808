import { createHash } from "node:crypto"
import { DeviceScriptManagerCmd, DeviceScriptManagerReg as Register, jdpack } from "jacdac-ts"
import { LcdError } from "../../host/errors.js"
import { writePipe } from "./pipe.js"
import type { RuntimeDevice } from "./runtime-device.js"

export type Progress = (sentBytes: number, totalBytes: number) => void

const BYTECODE_VERSION_AT = 8
/** The board erases the program's pages before it answers, at up to 400 ms for each 4 KB. */
const ERASE_MS = 6000
/** A pipe acknowledges packets that it has no use for, so only the hash tells whether a try has worked. */
const TRIES = 3

/** Replaces the program of a running runtime, and starts it. False if the board held it already. */
export async function deploy(
  device: RuntimeDevice,
  bytecode: Uint8Array,
  onProgress: Progress,
): Promise<boolean> {
  await checkVersion(device, bytecode)
  const hash = createHash("sha256").update(bytecode).digest("hex")
  const isOnBoard = async (): Promise<boolean> => hash === (await device.programHash())
  const isNew = !(await isOnBoard())
  try {
    // Held back until the hash is checked, since starting it may reset the chip.
    if (isNew) await device.writeFlag(device.manager, Register.Autostart, false)
    for (let tries = 0, isDone = !isNew; !isDone; isDone = await isOnBoard()) {
      if (++tries > TRIES) {
        throw new LcdError(
          "flash-failed",
          `The program on ${device.port} has the wrong SHA-256 after ${TRIES} tries. Try \`lcd flash --full\`.`,
        )
      }
      await transfer(device, bytecode, onProgress)
    }
  } catch (cause) {
    if (!(cause instanceof LcdError) || cause.code === "flash-failed") throw cause
    const message = `${cause.message} The program may be incomplete: run \`lcd flash\` again.`
    throw new LcdError("flash-failed", message, { cause })
  }
  // What the log has so far is about the program before.
  if (isNew) device.skipLog()
  await start(device)
  return isNew
}

async function transfer(device: RuntimeDevice, bytecode: Uint8Array, onProgress: Progress): Promise<void> {
  onProgress(0, bytecode.length)
  // After a transfer that was cut off, the RP2040 runtime still buffers a page. It would write that over freshly
  // erased flash, and then panic. An empty program makes it write the page first.
  await openPipe(device, 0)
  const port = await openPipe(device, bytecode.length)
  await writePipe(device.connection, device.id, port, bytecode, (sentBytes) =>
    onProgress(sentBytes, bytecode.length),
  )
}

/** Stops the program and erases room for the next. Returns the port of the pipe that takes it. */
async function openPipe(device: RuntimeDevice, programBytes: number): Promise<number> {
  const reply = await device.ask(device.manager, DeviceScriptManagerCmd.DeployBytecode, 2, {
    data: Uint8Array.from(jdpack("u32", [programBytes])),
    retryMs: ERASE_MS,
    timeoutMs: TRIES * ERASE_MS,
  })
  return reply.readUInt16LE()
}

async function start(device: RuntimeDevice): Promise<void> {
  try {
    await device.writeFlag(device.manager, Register.Autostart, true)
  } catch (error) {
    // A program with other PWM pins resets the chip, which may take the port away before it acknowledges.
    if (!(error instanceof LcdError)) throw error
  }
}

/** The runtime would store bytecode that it cannot run, in place of a program that works. */
async function checkVersion(device: RuntimeDevice, bytecode: Uint8Array): Promise<void> {
  const [, , minor, major] = await device.read(device.manager, Register.RuntimeVersion, 4)
  const [, , neededMinor, neededMajor] = bytecode.subarray(BYTECODE_VERSION_AT)
  if (major === neededMajor && minor >= neededMinor) return
  throw new LcdError(
    "flash-failed",
    `The board on ${device.port} runs DeviceScript ${major}.${minor}, and the program needs ` +
      `${neededMajor}.${neededMinor}. \`lcd flash --full\` installs that.`,
  )
}
