import * as ds from "@devicescript/core"
import { Saved } from "../../shared/protocol.js"
import {
  checksum,
  MAX_SAVED_CHUNKS,
  SAVED_CHUNK_BYTES,
  SAVED_HEADER_KEY,
  SAVED_VERSION,
  savedChunkKey,
  SavedHeader,
} from "../../shared/saved-format.js"
import type { Screen } from "../screen/screen.js"
import { findBadOp } from "../script/check.js"

const GET = 0x80
const BIND_MS = 3000
const REPLY_MS = 200
const TRIES = 3

export interface SavedScreen {
  status: Saved
  script?: Buffer
}

const settings = new ds.Settings()

/** The firmware only ever reads the settings: the host writes them, when it is asked to. */
export async function loadSavedScreen(screen: Screen): Promise<SavedScreen> {
  for (let waitedMs = 0; !settings.isBound && waitedMs < BIND_MS; waitedMs += 10) await ds.sleep(10)
  const header = await readSetting(SAVED_HEADER_KEY)
  if (header.length === 0) return { status: Saved.None }
  if (header[SavedHeader.Version] > SAVED_VERSION) return { status: Saved.Newer }
  const damaged = { status: Saved.Damaged }
  if (header[SavedHeader.Version] !== SAVED_VERSION || header.length !== SavedHeader.Bytes) return damaged
  const length = header.getAt(SavedHeader.Length, "u16")
  if (length === 0 || length > MAX_SAVED_CHUNKS * SAVED_CHUNK_BYTES) return damaged

  const script = Buffer.alloc(length)
  for (let chunk = 0; chunk * SAVED_CHUNK_BYTES < length; chunk++) {
    const bytes = await readSetting(savedChunkKey(header[SavedHeader.Bank], chunk))
    script.blitAt(chunk * SAVED_CHUNK_BYTES, bytes, 0, SAVED_CHUNK_BYTES)
  }
  // The sum takes about 100 steps a byte, and sleep(0) resets the VM's limit of 128K steps.
  await ds.sleep(0)
  const sums = checksum(script)
  await ds.sleep(0)
  if (sums[0] !== header.getAt(SavedHeader.Sum, "u16")) return damaged
  if (sums[1] !== header.getAt(SavedHeader.SumOfSums, "u16")) return damaged
  return findBadOp(screen, script, 0) < 0 ? { status: Saved.Loaded, script } : { status: Saved.DoesNotFit }
}

/** Empty if there is none. @devicescript/settings holds only JSON, and waits for ever for a lost reply. */
async function readSetting(key: string): Promise<Buffer> {
  let value: Buffer
  const unsubscribe = settings.report().subscribe(({ serviceCommand, payload }) => {
    if (serviceCommand !== GET || payload.slice(0, key.length).toString() !== key) return
    if (payload.length === key.length || payload[key.length] === 0) value = payload.slice(key.length + 1)
  })
  for (let tries = 0; tries < TRIES && !value && settings.isBound; tries++) {
    await settings.sendCommand(GET, Buffer.from(key))
    for (let waitedMs = 0; !value && waitedMs < REPLY_MS; waitedMs += 2) await ds.sleep(2)
  }
  unsubscribe()
  return value || Buffer.alloc(0)
}
