import type { RP2040 } from "rp2040js"

export const FLASH_BASE = 0x10000000
export const FLASH_BYTES = 2 * 1024 * 1024
const RAM_BASE = 0x20000000
const UF2_BLOCK_BYTES = 512

export function flashFromUf2(uf2: Uint8Array): Uint8Array {
  const flash = new Uint8Array(FLASH_BYTES).fill(0xff)
  const view = new DataView(uf2.buffer, uf2.byteOffset, uf2.length)
  for (let at = 0; at + UF2_BLOCK_BYTES <= uf2.length; at += UF2_BLOCK_BYTES) {
    const address = view.getUint32(at + 12, true)
    flash.set(uf2.subarray(at + 32, at + 32 + view.getUint32(at + 16, true)), address - FLASH_BASE)
  }
  return flash
}

/** Typical figures of the Pico's W25Q16JV. Interrupts are off meanwhile. */
const SECTOR_ERASE_NS = 45e6
const PAGE_PROGRAM_NS = 0.4e6

/**
 * rp2040js has no flash controller, so these stand in for the boot ROM's flash routines.
 * Each is keyed by its address, and returns the time that it takes.
 */
export function romFlashRoutines(chip: RP2040): Map<number, () => number> {
  const { registers } = chip.core
  const routines: Record<string, () => number> = {
    IF: () => 0,
    EX: () => 0,
    FC: () => 0,
    CX: () => 0,
    RE: () => {
      chip.flash.fill(0xff, registers[0], registers[0] + registers[1])
      return (registers[1] / 4096) * SECTOR_ERASE_NS
    },
    RP: () => {
      const [offset, source, length] = registers
      for (let at = 0; at < length; at++) chip.flash[offset + at] &= chip.sram[source - RAM_BASE + at]
      return (length / 256) * PAGE_PROGRAM_NS
    },
  }
  const byAddress = new Map<number, () => number>()
  for (let entry = chip.readUint16(0x14); chip.readUint16(entry); entry += 4) {
    const routine = routines[String.fromCharCode(chip.readUint8(entry), chip.readUint8(entry + 1))] as
      (() => number) | undefined
    if (routine) byAddress.set(chip.readUint16(entry + 2) & ~1, routine)
  }
  return byAddress
}

const SSI_PERIPHERAL = 0x18000
const SSI_STATUS = 0x28
const SSI_DATA = 0x60
const STATUS_RECEIVED = 0x08
const READ_UNIQUE_ID = 0x4b

/** The runtime takes the board's identity from the flash chip: a command, four dummy bytes, then eight of id. */
export function answerUniqueId(chip: RP2040, id: Uint8Array): void {
  const ssi = chip.peripherals[SSI_PERIPHERAL]
  const read = ssi.readUint32.bind(ssi)
  const write = ssi.writeUint32.bind(ssi)
  let reply: number[] = []
  let unread = 0
  ssi.writeUint32 = (offset, value) => {
    if (offset === SSI_DATA && value === READ_UNIQUE_ID && reply.length === 0) reply = [0, 0, 0, 0, 0, ...id]
    if (offset === SSI_DATA && reply.length > 0) unread++
    else write(offset, value)
  }
  ssi.readUint32 = (offset) => {
    if (reply.length === 0) return read(offset)
    if (offset === SSI_STATUS && unread === 0) return read(offset) & ~STATUS_RECEIVED
    if (offset !== SSI_DATA) return read(offset)
    unread--
    return reply.shift()!
  }
}
