import { toolchain } from "../../src/tools/image/compiler.js"

const RP2040_FAMILY = 0xe48bff56
const XIP_BASE = 0x10000000
const ESP_APP_OFFSET = 0x10000
const ESP_CHIP_IDS: Record<string, number> = { esp32: 0, esp32s2: 2, esp32c3: 5, esp32s3: 9 }

/** A file laid out as a board's runtime is, with filler for its code. It does not boot. */
export function fakeRuntime(boardId: string): Uint8Array {
  const tools = toolchain() as ReturnType<typeof toolchain> & { serializeDcfg(settings: object): Uint8Array }
  const { boards, archs } = tools.resolveBuildConfig()
  const { archId, devName, productId } = boards[boardId]
  const { dcfgOffset, binFlashOffset } = archs[archId]
  const boardConfig = tools.serializeDcfg({ archId, devName, productId: Number(productId) })
  const code = Buffer.alloc(1000, "no runtime ")

  if (archId.startsWith("rp2040")) {
    const uf2 = new tools.UF2File(RP2040_FAMILY)
    uf2.writeBytes(XIP_BASE, code)
    uf2.writeBytes(Number(dcfgOffset), boardConfig)
    return uf2.serialize()
  }
  // The same image serves as the boot loader, at the file's start, and as the application.
  const image = espImage(ESP_CHIP_IDS[archId], code)
  const appAt = ESP_APP_OFFSET - Number(binFlashOffset)
  const file = new Uint8Array(appAt + image.length).fill(0xff)
  file.set(image)
  file.set(boardConfig, Number(dcfgOffset) - Number(binFlashOffset))
  file.set(image, appAt)
  return file
}

/** One segment, and a checksum in the last byte of a 16-byte row. */
function espImage(chipId: number, code: Buffer): Buffer {
  const image = Buffer.alloc((32 + code.length + 16) & ~15)
  image.set([0xe9, 1])
  image.writeUInt16LE(chipId, 12)
  image.writeUInt32LE(0x40080000, 24)
  image.writeUInt32LE(code.length, 28)
  image.set(code, 32)
  image[image.length - 1] = code.reduce((sum, byte) => sum ^ byte, 0xef)
  return image
}
