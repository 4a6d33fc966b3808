import * as ds from "@devicescript/core"
import { LCD_SERVICE_CLASS } from "../../shared/protocol.js"
import type { Display } from "../display.js"
import { CharacterScreenService } from "./character-screen.js"
import { serve } from "./dispatch.js"
import { LcdService } from "./lcd-service.js"
import type { Identity } from "./descriptions.js"
import { Replies } from "./replies.js"

/** Returns the Character Screen, and the name of a role that binds to it. */
export function startServices(
  display: Display,
  identity: Identity,
): { characterScreen: CharacterScreenService; roleName: string } {
  const replies = new Replies()
  const characterScreen = new CharacterScreenService(display, replies)
  const roleName = serve(ds.CharacterScreen.spec, characterScreen.handle)
  serve(
    { name: "NibbleLcd", classIdentifier: LCD_SERVICE_CLASS },
    new LcdService(display, replies, identity).handle,
  )
  return { characterScreen, roleName }
}
