import { Kind, Op, Saved } from "../../shared/protocol.js"
import {
  checksum,
  MAX_SAVED_CHUNKS,
  SAVED_CHUNK_BYTES,
  SAVED_HEADER_KEY,
  SAVED_VERSION,
  savedChunkKey,
  SavedHeader,
} from "../../shared/saved-format.js"
import { LcdError } from "../errors.js"
import type { Session } from "../link/session.js"
import { Settings } from "../link/settings.js"
import { littleEndian, operation } from "./operations.js"
import type { Exclusive } from "./pipeline.js"
import { wholeScreen } from "./scripts.js"

/** The firmware reads each chunk within the runtime's send budget. */
const RELOAD_MS = 1000

export async function saveScreen(board: Exclusive): Promise<void> {
  const settings = settingsOf(board)
  const backlight = operation(Op.Backlight, ...littleEndian((await board.adopt()).backlight, 2))
  const script = Uint8Array.from([...wholeScreen(board.picture), backlight].flat())
  const bank = (await settings.get(SAVED_HEADER_KEY))[SavedHeader.Bank] === 0 ? 1 : 0
  for (let chunk = 0; chunk * SAVED_CHUNK_BYTES < script.length; chunk++) {
    const at = chunk * SAVED_CHUNK_BYTES
    await settings.set(savedChunkKey(bank, chunk), script.subarray(at, at + SAVED_CHUNK_BYTES))
  }
  const header = Buffer.alloc(SavedHeader.Bytes)
  const [sum, sumOfSums] = checksum(script)
  header[SavedHeader.Version] = SAVED_VERSION
  header[SavedHeader.Bank] = bank
  header.writeUInt16LE(script.length, SavedHeader.Length)
  header.writeUInt16LE(sum, SavedHeader.Sum)
  header.writeUInt16LE(sumOfSums, SavedHeader.SumOfSums)
  await settings.set(SAVED_HEADER_KEY, header)
  await deleteBank(settings, 1 - bank)
  await reload(board, Saved.Loaded)
}

export async function forgetScreen(board: Exclusive): Promise<void> {
  const settings = settingsOf(board)
  await deleteIfSet(settings, SAVED_HEADER_KEY)
  await deleteBank(settings, 0)
  await deleteBank(settings, 1)
  await reload(board, Saved.None)
}

/** Why the board does not use the screen that it has stored, if it does not. */
export function savedScreenProblem(saved: Saved): string | undefined {
  const why: Partial<Record<Saved, string>> = {
    [Saved.Damaged]: "is damaged",
    [Saved.Newer]: "was stored by a later version of nibble-lcd",
    [Saved.DoesNotFit]: "was made for a display of another size",
  }
  return (
    why[saved] && `The saved screen ${why[saved]}, and is ignored. Run \`lcd save\` or \`lcd save --forget\`.`
  )
}

/** Makes the firmware read the saved screen again. */
export async function reloadSaved(session: Session): Promise<Saved> {
  return (await session.query(Kind.Reload, undefined, RELOAD_MS)).body[0]
}

function settingsOf({ info, session, runtime }: Exclusive): Settings {
  if (info.hasProgram) {
    throw new LcdError(
      "unsupported",
      "This board runs a program of its own, which decides what shows at power-on.",
    )
  }
  return new Settings(session.connection, runtime)
}

async function deleteBank(settings: Settings, bank: number): Promise<void> {
  for (let chunk = 0; chunk < MAX_SAVED_CHUNKS; chunk++)
    await deleteIfSet(settings, savedChunkKey(bank, chunk))
}

async function deleteIfSet(settings: Settings, key: string): Promise<void> {
  if ((await settings.get(key)).length > 0) await settings.set(key, new Uint8Array())
}

async function reload({ session }: Exclusive, expected: Saved): Promise<void> {
  const saved = await reloadSaved(session)
  if (saved !== expected)
    throw new LcdError("refused", savedScreenProblem(saved) ?? "The board did not store it.")
}
