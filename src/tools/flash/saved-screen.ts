import { MAX_SAVED_CHUNKS, SAVED_HEADER_KEY, savedChunkKey, SavedHeader } from "../../shared/saved-format.js"
import type { Attachment } from "../../host/display/attach.js"
import { reloadSaved } from "../../host/display/saving.js"
import { Settings } from "../../host/link/settings.js"
import type { RuntimeDevice } from "./runtime-device.js"

/** A full install writes over the runtime's settings, so what `lcd save` put there is carried across it. */
export type SavedSettings = [key: string, value: Uint8Array][]

/** Empty if no screen is saved. The header comes last, as it must be written. */
export async function readSavedScreen(
  device: Pick<RuntimeDevice, "connection" | "announcement">,
): Promise<SavedSettings> {
  const settings = new Settings(device.connection, device.announcement)
  const header = await settings.get(SAVED_HEADER_KEY)
  if (header.length === 0) return []
  const saved: SavedSettings = []
  for (let chunk = 0; chunk < MAX_SAVED_CHUNKS; chunk++) {
    const key = savedChunkKey(header[SavedHeader.Bank], chunk)
    const value = await settings.get(key)
    if (value.length > 0) saved.push([key, value])
  }
  return [...saved, [SAVED_HEADER_KEY, header]]
}

export async function restoreSavedScreen(board: Attachment, saved: SavedSettings): Promise<void> {
  const settings = new Settings(board.session.connection, board.runtime)
  for (const [key, value] of saved) await settings.set(key, value)
  if (!board.info.hasProgram) await reloadSaved(board.session)
}
