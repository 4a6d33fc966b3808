import assert from "node:assert/strict"
import { createHash, randomBytes } from "node:crypto"
import { test } from "node:test"
import { boards, findBoard, resolveConfig } from "../../../src/host/config/index.js"
import { bundle } from "../../../src/tools/image/bundle.js"
import { stockProgram, userProgram } from "../../../src/tools/image/program.js"
import { storageImage } from "../../../src/tools/image/storage.js"
import { createVm } from "../../../src/tools/image/vm.js"
import { fakeRuntime } from "../../support/fake-runtime.js"
import { flashAfter } from "./uf2.js"

const greeter = () => userProgram('console.log("started from flash")', "board")

/** What the runtime's own code logs when it starts with this in a storage area of that size. */
async function logOfBoot(storage: Uint8Array, kilobytes: number) {
  let nowMs = 1000
  const log: string[] = []
  const vm = await createVm({ nowMs: () => nowMs, randomBytes })
  const flash = new Uint8Array(kilobytes * 1024).fill(0xff)
  flash.set(storage.subarray(0, flash.length))
  Object.assign(vm, { flashSize: flash.length, flashLoad: () => flash, flashSave() {}, sendPacket() {} })
  vm.dmesg = (line) => void log.push(line)
  vm.devsInit()
  for (; nowMs < 4000; nowMs += 10) vm._jd_em_process()
  return log.join("\n")
}

for (const board of boards) {
  const { backlight, contrast } = board.suggested
  const wirings = {
    "without PWM": {},
    "with PWM": { backlight, ...(contrast !== undefined && { contrast }) },
  }
  for (const [name, pins] of Object.entries(wirings)) {
    test(`The firmware builds into an image for ${board.id}, ${name}`, async () => {
      const bytecode = stockProgram(resolveConfig({ module: "16x2", board: board.id, pins }), "board")
      const { bytes, format } = await bundle(board, fakeRuntime(board.id), "runtime", bytecode)
      const flash = format === "uf2" ? flashAfter(bytes) : Buffer.from(bytes)
      assert.equal(format, board.chip === "rp2040" ? "uf2" : "bin")
      assert.ok(flash.includes(Buffer.from(bytecode)))
      // The runtime starts a PWM server for each one that the program's own configuration names.
      assert.equal(Buffer.from(bytecode).includes("lightBulb\0"), name === "with PWM")
    })
  }
}

test("A UF2 keeps the runtime, and has a program where the RP2040 runtime finds it", async () => {
  const { bytes } = await bundle(findBoard("pico"), fakeRuntime("pico"), "runtime", greeter())
  const flash = flashAfter(bytes)
  assert.equal(flash.toString("latin1", 0, 10), "no runtime")
  assert.equal(flash.toString("latin1", 0xdc000, 0xdc004), "DCFG")
  assert.match(await logOfBoot(flash.subarray(0xe0000), 128), /started from flash/)
})

for (const [id, flashOffset] of Object.entries({
  esp32_devkit_c: 0x1000,
  esp32s2_bare: 0x1000,
  esp32s3_devkit_m: 0,
  esp32c3_supermini: 0,
})) {
  test(`An image for ${id} starts at its boot loader, and has a program in the storage partition`, async () => {
    const runtime = fakeRuntime(id)
    const image = await bundle(findBoard(id), runtime, "runtime", greeter())
    assert.equal(image.flashOffset, flashOffset)
    assert.deepEqual(image.bytes.subarray(0, runtime.length), runtime)
    assert.match(await logOfBoot(image.bytes.subarray(0x1c0000 - flashOffset), 256), /started from flash/)
  })
}

test("A file that is not the board's whole, empty runtime is refused, with the reason", async () => {
  const imageFor = async (id: string) => (await bundle(findBoard(id), fakeRuntime(id), "", greeter())).bytes
  const changed = (id: string, change: (file: Buffer) => unknown) => {
    const file = Buffer.from(fakeRuntime(id))
    change(file)
    return file
  }
  const APP_AT = 0xf000
  const signed = changed("esp32_devkit_c", (file) => (file[APP_AT + 23] = 1))
  const digest = createHash("sha256").update(signed.subarray(APP_AT)).digest()
  await bundle(findBoard("esp32_devkit_c"), Buffer.concat([signed, digest]), "file", greeter())
  const cases: [board: string, runtime: Uint8Array, reason: RegExp][] = [
    ["pico", new Uint8Array(), /not a whole UF2/],
    ["pico", randomBytes(1024), /not a whole UF2/],
    ["pico", fakeRuntime("pico").subarray(512), /not a whole UF2/],
    ["pico", fakeRuntime("pico").slice().fill(0, 512, 1024), /not a whole UF2/],
    ["pico", fakeRuntime("esp32_devkit_c"), /not a whole UF2/],
    ["pico", changed("pico", (file) => file.copy(file, 1024, 512, 1024)), /not a whole UF2/],
    ["pico", changed("pico", (file) => (file[1023] = 0)), /not a whole UF2/],
    ["pico", changed("pico", (file) => file.writeUInt32LE(0xe48bff59, 28)), /not for an RP2040/],
    ["pico", changed("pico", (file) => file.writeUInt32LE(0x20000000, 512 + 12)), /damaged/],
    ["esp32_devkit_c", changed("esp32_devkit_c", (file) => file[100]++), /damaged/],
    ["esp32_devkit_c", changed("esp32_devkit_c", (file) => file[APP_AT + 100]++), /damaged/],
    ["esp32_devkit_c", changed("esp32_devkit_c", (file) => (file[APP_AT + 12] = 9)), /not for an esp32/],
    ["esp32_devkit_c", fakeRuntime("esp32_devkit_c").subarray(0, -1), /not a whole ESP32 image/],
    ["esp32_devkit_c", Buffer.concat([signed, digest.subarray(1)]), /not a whole ESP32 image/],
    ["esp32_devkit_c", Buffer.concat([signed, Buffer.alloc(32)]), /damaged/],
    ["pico", fakeRuntime("pico_w"), /for the Raspberry Pi Pico W/],
    ["pico", await imageFor("pico"), /already holds a program/],
    ["esp32_devkit_c", new Uint8Array(), /does not name that board/],
    ["esp32_devkit_c", fakeRuntime("pico"), /does not name that board/],
    ["esp32_devkit_c", fakeRuntime("esp32c3_supermini"), /does not name that board/],
    ["esp32_devkit_c", fakeRuntime("esp32s2_bare"), /for the Espressif ESP32-S2/],
    ["esp32_devkit_c", fakeRuntime("esp32_devkit_c").subarray(0, -100), /not a whole ESP32 image/],
    ["esp32_devkit_c", await imageFor("esp32_devkit_c"), /already holds a program/],
  ]
  for (const [id, runtime, message] of cases) {
    await assert.rejects(bundle(findBoard(id), runtime, "file", greeter()), { code: "build-failed", message })
  }
})

test("A program that fills the storage area is stored and starts, and a larger one is refused", async () => {
  for (const [kilobytes, maxBytes] of [
    [128, 110_464],
    [256, 225_152],
  ]) {
    const padded = (length: number) => Buffer.concat([greeter()], length)
    const storage = await storageImage(padded(maxBytes), kilobytes / 4)
    assert.match(await logOfBoot(storage, kilobytes), /started from flash/)
    await assert.rejects(storageImage(padded(maxBytes + 32), kilobytes / 4), {
      code: "build-failed",
      message: /has room for/,
    })
  }
})
