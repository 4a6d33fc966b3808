import { spawn } from "node:child_process"
import { mkdtemp, rm, writeFile } from "node:fs/promises"
import { tmpdir } from "node:os"
import { join } from "node:path"
import type { Chip } from "../../host/config/types.js"
import { LcdError } from "../../host/errors.js"
import type { Image } from "../image/bundle.js"

export interface Esptool {
  program: string
  /** Version 5 spells its commands with hyphens, and means to drop the underscores. */
  writeCommand: "write-flash" | "write_flash"
}

/** Every common USB serial chip manages this. */
const BAUD_RATE = 460_800
/** Debian, Ubuntu and Mint package esptool without the helper programs that it loads into the chip. */
const NO_STUB = /stub_flasher|stub data is missing/i

export async function findEsptool(): Promise<Esptool> {
  const tooOld: string[] = []
  for (const program of ["esptool", "esptool.py"]) {
    const { status, output } = await run(program, ["version"])
    const [version, major] = /^(\d+)\.\d+\S*/m.exec(output) ?? []
    if (status !== 0 || !version) continue
    if (Number(major) >= 4)
      return { program, writeCommand: Number(major) >= 5 ? "write-flash" : "write_flash" }
    tooOld.push(`${program} is version ${version}`)
  }
  throw new LcdError(
    "missing-tool",
    `Flashing an ESP32 takes esptool 4 or later, and ${tooOld[0] ?? "none that runs is on the PATH"}. ` +
      "Install it with `pipx install esptool`.",
  )
}

/** False if the image is written but esptool could not start it: then the board needs its reset button. */
export async function writeWithEsptool(
  { program, writeCommand }: Esptool,
  { chip, port, image }: { chip: Chip; port: string; image: Image },
  onOutput: (text: string) => void,
): Promise<boolean> {
  const folder = await mkdtemp(join(tmpdir(), "nibble-lcd-"))
  try {
    const file = join(folder, "image.bin")
    await writeFile(file, image.bytes)
    // With --chip, esptool refuses any other.
    const connection = ["--chip", chip, "--port", port, "--baud", String(BAUD_RATE)]
    const write = [writeCommand, `0x${image.flashOffset.toString(16)}`, file]
    let { status, output } = await run(program, [...connection, ...write], onOutput)
    if (status !== 0 && NO_STUB.test(output)) {
      onOutput(`This ${program} lacks its flasher stubs. Trying again with --no-stub, which is slower.\n`)
      ;({ status, output } = await run(program, [...connection, "--no-stub", ...write], onOutput))
    }
    if (status === 0) return true
    // Version 4 ends with an error when it cannot reset a chip on native USB.
    if (output.includes("Hash of data verified")) return false
    throw new LcdError("flash-failed", `${program} failed, as it says above. ${adviceOn(output, chip, port)}`)
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}

function adviceOn(output: string, chip: Chip, port: string): string {
  if (/Wrong (--chip|chip) argument/.test(output))
    return `The chip on ${port} is not an ${chip}: change "board" in the configuration.`
  if (/could not open/i.test(output))
    return `Check that ${port} is the board's port, that you may use it, and that no other program has it open.`
  if (output.includes("Traceback") && !output.includes("SerialException"))
    return "This copy of it is broken. Install another with `pipx install esptool`."
  return "If it could not connect, hold BOOT while you plug the board in, and try again."
}

/** The status is null for a program that could not start. */
function run(
  program: string,
  args: string[],
  onOutput?: (text: string) => void,
): Promise<{ status: number | null; output: string }> {
  return new Promise((resolve) => {
    // Into a pipe, Python would hold its progress back until the end.
    const env = { ...process.env, PYTHONUNBUFFERED: "1" }
    const child = spawn(program, args, { env, stdio: ["ignore", "pipe", "pipe"] })
    let output = ""
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => {
        output += text
        onOutput?.(text)
      })
    }
    child.on("error", () => resolve({ status: null, output }))
    child.on("close", (status) => resolve({ status, output }))
  })
}
