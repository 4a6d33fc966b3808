import * as ds from "@devicescript/core"
import { LCD_SERVICE_CLASS } from "../../shared/protocol.js"
import type { Display } from "../display.js"
import { CharacterScreenService } from "./character-screen.js"
import { serve } from "./dispatch.js"
import { LcdService } from "./lcd-service.js"
import type { Identity } from "./descriptions.js"
import { Replies } from "./replies.js"

/** Returns the name of a role that binds to the Character Screen. */
export function startServices(display: Display, identity: Identity): string {
  const replies = new Replies()
  const roleName = serve(ds.CharacterScreen.spec, new CharacterScreenService(display, replies).handle)
  serve(
    { name: "NibbleLcd", classIdentifier: LCD_SERVICE_CLASS },
    new LcdService(display, replies, identity).handle,
  )
  return roleName
}
