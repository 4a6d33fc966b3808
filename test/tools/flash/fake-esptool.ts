import { existsSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import type { TestContext } from "node:test"
import { tempFolder } from "../../support/command.js"

export interface FakeEsptool {
  name?: "esptool" | "esptool.py"
  version: string
  /** What is on the port. Default: nothing that answers. */
  chip?: string
  /** As an ESP32-S2 or S3 does on native USB under version 4, when BOOT was held. */
  staysInLoader?: boolean
  /** As Debian's 4.7.0, which stops once it has connected, unless it is given --no-stub. */
  lacksStubs?: boolean
  /** What it prints in place of connecting. */
  failure?: string
}

/**
 * A folder for the PATH, with an esptool that takes the real one's arguments: global options, one command in the
 * version's own spelling, then address and file. `written` is what it has flashed.
 */
export function fakeEsptool(t: TestContext, { name = "esptool", ...settings }: FakeEsptool) {
  const folder = tempFolder(t)
  const record = join(folder, "written.json")
  writeFileSync(join(folder, "package.json"), '{ "type": "commonjs" }')
  const script = `#!${process.execPath}\nconst settings = ${JSON.stringify({ ...settings, record })}\n${SCRIPT}`
  writeFileSync(join(folder, name), script, { mode: 0o755 })
  const written = () => {
    if (!existsSync(record)) return undefined
    const { port, address, file, bytes } = JSON.parse(readFileSync(record, "utf8"))
    return { port, address, file, bytes: Buffer.from(bytes, "base64") }
  }
  return { folder, written }
}

const SCRIPT = String.raw`
const fs = require("node:fs")
const isFive = parseInt(settings.version) >= 5
const fail = (message, status = 2) => (console.error(message), process.exit(status))
const CHIP_IDS = { esp32: 0, esp32s2: 2, esp32c3: 5, esp32s3: 9 }
const GLOBALS = {
  "--chip": (value) => value === "auto" || value in CHIP_IDS,
  "--port": (value) => Boolean(value),
  "--baud": (value) => /^\d+$/.test(value),
}
const args = process.argv.slice(2)
const options = {}
while (args[0]?.startsWith("-")) {
  if (args[0] === "--no-stub") {
    options.noStub = args.shift()
    continue
  }
  const [option, value] = args.splice(0, 2)
  if (!GLOBALS[option]?.(value)) fail("error: invalid option " + option + " " + value)
  options[option.slice(2)] = value
}
console.log((isFive ? "esptool v" : "esptool.py v") + settings.version)
const [command, address, file, ...rest] = args
if (command === "version" && args.length === 1) return console.log(settings.version)
if (command !== (isFive ? "write-flash" : "write_flash")) fail("error: invalid choice: " + command)
if (!/^(0x[\da-f]+|\d+)$/i.test(address) || !fs.existsSync(file) || rest.length > 0) fail("error: must be pairs of an address and a file")

if (settings.failure) fail(settings.failure, 1)
if (!options.port || !settings.chip) fail("A fatal error occurred: Failed to connect: No serial data received.")
if ((options.chip ?? "auto") !== "auto" && options.chip !== settings.chip)
  fail("A fatal error occurred: This chip is " + settings.chip + ". Wrong " + (isFive ? "chip" : "--chip") + " argument?")
if (settings.lacksStubs && !options.noStub)
  fail("Traceback (most recent call last):\nFileNotFoundError: [Errno 2] No such file or directory: 'targets/stub_flasher/stub_flasher_32.json'", 1)
const bytes = fs.readFileSync(file)
if (bytes[0] === 0xe9 && bytes.readUInt16LE(12) !== CHIP_IDS[settings.chip]) fail("A fatal error occurred: Unexpected chip id in image.")
fs.writeFileSync(settings.record, JSON.stringify({ port: options.port, address: Number(address), file, bytes: bytes.toString("base64") }))
console.log("Hash of data verified.")
if (settings.staysInLoader) fail("Error: chip was placed into download mode using GPIO0.", 1)
`
