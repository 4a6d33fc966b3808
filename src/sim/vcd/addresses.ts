import type { Controller } from "../model/controller.js"
import { hex } from "../model/describe.js"
import { Instruction, instructionOf, type Operation } from "../model/instructions.js"
import type { Violation } from "../model/rules.js"

const SETS_ADDRESS: number[] = [
  Instruction.clear,
  Instruction.home,
  Instruction.cgramAddress,
  Instruction.ddramAddress,
]

/** Follows where one controller's data goes, for text that ends up nowhere or in an unknown place. */
export class AddressWatch {
  /** Bytes written to a running controller before any address was set. They are put from address 0. */
  unplacedWrites = 0
  isKnown = false
  /** The address counter, if it is in DDRAM. */
  private address: number | undefined = 0
  private isReported = false

  constructor(private readonly controller: Readonly<Controller>) {}

  /** Takes each operation once it has run. The first write of a run at an address with no memory is a violation. */
  follow({ timeNs, kind, value, half }: Operation): Violation | undefined {
    const { controller, address } = this
    this.address = controller.addressTarget === "ddram" ? controller.addressCounter : undefined
    if (kind === "instruction" && SETS_ADDRESS.includes(instructionOf(value))) {
      this.isKnown = true
      this.isReported = false
    }
    if (kind !== "write") return undefined
    if (!this.isKnown) this.unplacedWrites++
    const twoLines = controller.lines === 2
    if (address === undefined || this.isReported || (twoLines ? address % 0x40 < 40 : address < 80))
      return undefined
    this.isReported = true
    const memory = twoLines
      ? "The first line is 0x00-0x27, and the second 0x40-0x67"
      : "One line is 0x00-0x4F"
    return {
      rule: "no-such-address",
      timeNs,
      eRiseNs: timeNs,
      eFallNs: timeNs,
      measuredNs: 0,
      requiredNs: 0,
      detail: `There is no display memory at address ${hex(address)}, and controllers differ in where the text goes. ${memory}`,
      ...(half === undefined ? {} : { half }),
    }
  }
}
