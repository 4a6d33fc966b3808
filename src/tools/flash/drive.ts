import { open, readdir, readFile } from "node:fs/promises"
import { join } from "node:path"
import { LcdError } from "../../host/errors.js"

export type FindDrives = () => Promise<string[]>

const INFO_FILE = "INFO_UF2.TXT"
/** Other chips' boot drives have the same file, the RP2350's among them. */
const RP2040_INFO = /^Board-ID: RPI-RP2\r?$/m

/** The folders that are an RP2040's BOOTSEL drive. */
export async function bootDrives(folders: string[]): Promise<string[]> {
  const infos = await Promise.all(
    folders.map((folder) => readFile(join(folder, INFO_FILE), "latin1").catch(() => "")),
  )
  return folders.filter((_, index) => RP2040_INFO.test(infos[index]))
}

export async function systemDrives(): Promise<string[]> {
  if (process.platform === "win32")
    return bootDrives([..."DEFGHIJKLMNOPQRSTUVWXYZ"].map((name) => `${name}:\\`))
  if (process.platform === "darwin") {
    const names = await readdir("/Volumes").catch(() => [])
    return bootDrives(names.map((name) => join("/Volumes", name)))
  }
  return bootDrives(fatMounts(await readFile("/proc/self/mounts", "utf8").catch(() => "")))
}

/** From Linux's mount table. Only FAT is looked into, since a network mount can hang. */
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
