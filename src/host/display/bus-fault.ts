import { BusFault } from "../../shared/protocol.js"
import { LcdError } from "../errors.js"

/** What is wrong and what to check, from the body of a reply to Survey. Undefined if the backpack answers. */
export function describeBusFault(survey: Uint8Array): string | undefined {
  const [fault, address, ...answering] = survey
  const hex = (value: number): string => `0x${value.toString(16).toUpperCase().padStart(2, "0")}`
  const list = answering.map(hex).join(", ")
  const setAddress = 'as "address" under "backpack" in devicescript.json, and run `lcd flash`.'
  const heldLow = (line: string): string =>
    `The I²C line ${line} is held low. Check that the backpack and both sides of the level shifter have power, and that ${line} is not shorted to ground.`
  const messages: Record<BusFault, string | undefined> = {
    [BusFault.None]: undefined,
    [BusFault.NoAnswer]:
      `No backpack answers on I²C${address ? ` at ${hex(address)}` : ""}. Check its power and ground, and that SDA and SCL are connected and not swapped.` +
      (list &&
        ` Something answers at ${list}. If that is the backpack, check its type, name it ${setAddress}`),
    [BusFault.SeveralAnswer]: `Several I²C devices answer (${list}), so none is written to. Name the backpack's ${setAddress}`,
    [BusFault.SdaLow]: heldLow("SDA"),
    [BusFault.SclLow]: heldLow("SCL"),
  }
  return messages[fault as BusFault]
}

export function busFaultError(survey: Uint8Array): LcdError {
  return new LcdError("wiring", describeBusFault(survey) ?? "The backpack does not answer. Run `lcd doctor`.")
}
