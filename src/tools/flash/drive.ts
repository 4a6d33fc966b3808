import { spawn } from "node:child_process"
import { open, readdir, readFile } from "node:fs/promises"
import { join } from "node:path"
import { createInterface } from "node:readline"
import { LcdError } from "../../host/errors.js"

/** Gives the folders that may be a BOOTSEL drive, without reading any. */
export type FindDrives = () => Promise<string[]>

/** Folders, by what their INFO_UF2.TXT says. */
export interface Drives {
  rp2040: string[]
  rp2350: string[]
  /** Those that did not answer in time. */
  silent: string[]
}

export const DRIVE_MS = 2000

/**
 * Prints each file's Board-ID: "" for none, and null if the read is stuck. A read from a dead network drive cannot
 * be cancelled, and keeps its process from ending, so this is a process of its own that kills itself.
 */
const READER = `
const { readFile, writeSync } = require("node:fs")
const files = process.argv.slice(1)
const ids = files.map(() => null)
const end = () => (writeSync(1, JSON.stringify(ids) + "\\n"), process.kill(process.pid, "SIGKILL"))
files.forEach((file, index) => readFile(file, "latin1", (_, text) => {
  ids[index] = /^Board-ID: (\\S{1,40})/m.exec(text)?.[1] ?? ""
  if (!ids.includes(null)) end()
}))
setTimeout(() => setImmediate(end), ${DRIVE_MS})`

export async function surveyDrives(folders: string[]): Promise<Drives> {
  const ids = folders.length > 0 ? await boardIds(folders) : []
  const having = (id: string | null): string[] => folders.filter((_, index) => (ids[index] ?? null) === id)
  return { rp2040: having("RPI-RP2"), rp2350: having("RP2350"), silent: having(null) }
}

async function boardIds(folders: string[]): Promise<(string | null)[]> {
  const files = folders.map((folder) => join(folder, "INFO_UF2.TXT"))
  const reader = spawn(process.execPath, ["--input-type=commonjs", "--eval", READER, "--", ...files], {
    // A thread for each, so that none waits behind a stuck one.
    env: { ...process.env, UV_THREADPOOL_SIZE: String(files.length) },
    stdio: ["ignore", "pipe", "ignore"],
    windowsHide: true,
  })
  reader.on("error", () => {})
  try {
    for await (const line of createInterface(reader.stdout)) return JSON.parse(line) as (string | null)[]
    return []
  } finally {
    reader.stdout.destroy()
    reader.unref()
  }
}

export async function systemDrives(): Promise<string[]> {
  if (process.platform === "win32") return [..."DEFGHIJKLMNOPQRSTUVWXYZ"].map((name) => `${name}:\\`)
  if (process.platform === "darwin")
    return (await readdir("/Volumes").catch(() => [])).map((name) => join("/Volumes", name))
  return fatMounts(await readFile("/proc/self/mounts", "utf8").catch(() => ""))
}

/** From Linux's mount table. A BOOTSEL drive is FAT. */
export function fatMounts(table: string): string[] {
  const unescape = (path: string): string =>
    path.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)))
  const mounts = table.split("\n").map((line) => line.split(" "))
  const fat = mounts.filter(([, , type]) => type === "vfat" || type === "msdos")
  // By device, since one drive can be mounted twice.
  return [...new Map(fat.map(([device, path]) => [device, unescape(path)])).values()]
}

export async function copyToDrive(drive: string, uf2: Uint8Array): Promise<void> {
  try {
    const file = await open(join(drive, "nibble-lcd.uf2"), "w")
    try {
      await file.writeFile(uf2)
      // The board restarts at the last block and takes the drive with it, so from here a failure may be success.
      await file.sync().catch(() => {})
    } finally {
      await file.close().catch(() => {})
    }
  } catch (cause) {
    throw new LcdError(
      "flash-failed",
      `Cannot write to ${drive} (${(cause as Error).message}). Plug the board in again with BOOTSEL held.`,
      { cause },
    )
  }
}
