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
import type { Config } from "../config/index.js"
import { LcdError } from "../errors.js"
import type { Session } from "../link/session.js"
import { Settings } from "../link/settings.js"
import type { Attachment } from "./attach.js"
import { type BoardState, readBoardState, readStillState } from "./board-state.js"
import { checkCapability } from "./description.js"
import { checkBacklight } from "./levels.js"
import { Mirror } from "./mirror.js"
import { type EncodedOp, isOp, readOperations } from "./operations.js"
import { Picture, type Shape } from "./picture.js"
import { backlightOperation } from "./settings.js"

/** The firmware reads each chunk within the runtime's send budget. */
const RELOAD_MS = 1000

export async function saveScreen(board: Attachment, backlightOnly: boolean): Promise<void> {
  const { info, session } = board
  const settings = settingsOf(board)
  if (backlightOnly) {
    checkBacklight(info)
    checkCapability(info, "guard", "save the backlight alone")
  }
  const state = await readBoardState(session, info)
  // A copy of one of the board's own screens would stand still, and hide the others.
  const keepsScreens = backlightOnly || (state.standalone && info.capabilities.includes("guard"))
  const screen = keepsScreens ? await savedDrawing(settings, state.saved) : scriptOf(state, info)
  await store(settings, Uint8Array.from([...screen, backlightOperation(state.backlight)].flat()))
  await reload(session, Saved.Loaded)
}

export async function forgetScreen(board: Attachment): Promise<void> {
  const settings = settingsOf(board)
  await deleteIfSet(settings, SAVED_HEADER_KEY)
  await deleteBank(settings, 0)
  await deleteBank(settings, 1)
  await reload(board.session, Saved.None)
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

/** What to tell a person whose configured screens do not show, because a saved screen does. */
export async function hiddenScreensNote(
  board: Attachment,
  { screens }: Pick<Config, "screens">,
): Promise<string | undefined> {
  if (screens.length === 0 || board.info.hasProgram) return undefined
  const { saved } = await readStillState(board.session, board.info)
  if ((await savedDrawing(settingsOf(board), saved)).length === 0) return undefined
  return 'The board shows a saved screen in place of the "screens" of devicescript.json. `lcd save --forget` removes it.'
}

/** Makes the firmware read the saved screen again. */
export async function reloadSaved(session: Session): Promise<Saved> {
  return (await session.query(Kind.Reload, undefined, RELOAD_MS)).body[0]
}

function scriptOf(state: BoardState, shape: Shape): EncodedOp[] {
  const [picture, mirror] = [new Picture(shape), new Mirror(shape)]
  picture.adopt(state, 0)
  mirror.adopt(state)
  return mirror.redraw(picture)
}

function settingsOf({ info, session, runtime }: Attachment): Settings {
  if (info.hasProgram) {
    throw new LcdError(
      "unsupported",
      "This board runs a program of its own, which decides what shows at power-on.",
    )
  }
  return new Settings(session.connection, runtime)
}

/** The saved script that the board uses, less its backlight. */
async function savedDrawing(settings: Settings, saved: Saved): Promise<EncodedOp[]> {
  const header = saved === Saved.Loaded ? await settings.get(SAVED_HEADER_KEY) : undefined
  if (!header?.length) return []
  const length = header.readUInt16LE(SavedHeader.Length)
  const chunks: Buffer[] = []
  for (let chunk = 0; chunk * SAVED_CHUNK_BYTES < length; chunk++) {
    chunks.push(await settings.get(savedChunkKey(header[SavedHeader.Bank], chunk)))
  }
  return readOperations(Buffer.concat(chunks, length)).filter((encoded) => !isOp(encoded, Op.Backlight))
}

async function store(settings: Settings, script: Uint8Array): Promise<void> {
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
}

async function deleteBank(settings: Settings, bank: number): Promise<void> {
  for (let chunk = 0; chunk < MAX_SAVED_CHUNKS; chunk++)
    await deleteIfSet(settings, savedChunkKey(bank, chunk))
}

async function deleteIfSet(settings: Settings, key: string): Promise<void> {
  if ((await settings.get(key)).length > 0) await settings.set(key, new Uint8Array())
}

async function reload(session: Session, expected: Saved): Promise<void> {
  const saved = await reloadSaved(session)
  if (saved !== expected)
    throw new LcdError("refused", savedScreenProblem(saved) ?? "The board did not store it.")
}
