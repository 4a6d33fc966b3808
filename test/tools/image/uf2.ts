import assert from "node:assert/strict"

const XIP_BASE = 0x10000000
const FLASH_BYTES = 2 * 1024 * 1024
const BLOCKS_A_SECTOR = 16

/** The flash of a blank Pico after this file. It fails on whatever the RP2040's boot ROM would ignore. */
export function flashAfter(file: Uint8Array): Buffer {
  const uf2 = Buffer.from(file)
  const flash = Buffer.alloc(FLASH_BYTES, 0xff)
  const count = uf2.length / 512
  assert.ok(Number.isInteger(count) && count > 0)
  const sectors = new Map<number, Set<number>>()
  for (let number = 0; number < count; number++) {
    const block = uf2.subarray(number * 512)
    const [magic, magic2, flags, address, ...rest] = [0, 4, 8, 12, 16, 20, 24, 28, 508].map((at) =>
      block.readUInt32LE(at),
    )
    assert.deepEqual([magic, magic2, flags], [0x0a324655, 0x9e5d5157, 0x2000])
    assert.deepEqual(rest, [256, number, count, 0xe48bff56, 0x0ab16f30])
    assert.ok(address % 256 === 0 && address >= XIP_BASE && address < XIP_BASE + FLASH_BYTES)
    block.copy(flash, address - XIP_BASE, 32, 32 + 256)
    sectors.set(address >> 12, (sectors.get(address >> 12) ?? new Set<number>()).add(address))
  }
  // Erratum RP2040-E14.
  for (const blocks of sectors.values()) assert.equal(blocks.size, BLOCKS_A_SECTOR)
  return flash
}
