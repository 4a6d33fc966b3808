import { LcdError } from "../../host/index.js"

export function refuse(message: string): never {
  throw new LcdError("bad-argument", message)
}
