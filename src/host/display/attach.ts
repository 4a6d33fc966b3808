import { Kind, NAMES_PAGE_BYTES } from "../../shared/protocol.js"
import { LcdError } from "../errors.js"
import { Connection } from "../link/connection.js"
import type { Announcement } from "../link/packets.js"
import type { Endpoint } from "../link/port.js"
import { Session } from "../link/session.js"
import { type DisplayInfo, readDescription, readNames } from "./description.js"
import { littleEndian } from "./operations.js"

/** An open port with a display that has answered on it. */
export interface Attachment {
  session: Session
  runtime: Announcement
  info: DisplayInfo
}

/** With `id`, a board that has a different id is left untouched. */
export async function attach(endpoint: Endpoint, id?: string): Promise<Attachment> {
  const connection = await Connection.open(endpoint)
  try {
    const runtime = await connection.findRuntime()
    if (id !== undefined && !runtime.deviceId.startsWith(id.toLowerCase())) {
      throw new LcdError("no-display", `The board on ${endpoint.name} is ${runtime.deviceId}, not ${id}.`)
    }
    const session = new Session(connection, await connection.findLcdService(runtime.deviceId))
    const { body } = await session.query(Kind.Hello)
    const info = readDescription(body, runtime.deviceId, endpoint.name)
    if (info.capabilities.includes("names")) Object.assign(info, readNames(await askNames(session)))
    return { session, runtime, info }
  } catch (error) {
    await connection.close()
    throw error
  }
}

async function askNames(session: Session): Promise<string> {
  let names = Buffer.alloc(0)
  for (let offset = 0; names.length === offset && offset <= 0xffff; offset += NAMES_PAGE_BYTES) {
    const { body } = await session.query(Kind.Names, Uint8Array.from(littleEndian(offset, 2)))
    names = Buffer.concat([names, body])
  }
  return names.toString()
}
