import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import { mkdirSync, readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { test } from "node:test"
import { fatMounts, surveyDrives } from "../../../src/tools/flash/drive.js"
import { stockProgram } from "../../../src/tools/image/program.js"
import { resolveConfig } from "../../../src/host/index.js"
import { SimulatedBoard } from "../../../src/sim/index.js"
import { PicoMachine } from "../../../src/sim/pico/machine.js"
import { tempFolder } from "../../support/command.js"
import { needs } from "../../support/programs.js"
import { glass, makeBoard, needsPico, picoFiles } from "../../support/rig.js"
import { flashAfter } from "../image/uf2.js"
import {
  bootDrive,
  bystander,
  candidate,
  NEW,
  OLD,
  portTo,
  posingAs,
  runtimeFile,
  saveOn,
  startFlash,
} from "./support.js"

const ID = "0123456789abcdef"

function uf2On(drive: string): Buffer | undefined {
  const name = readdirSync(drive).find((name) => name.endsWith(".uf2"))
  return name === undefined ? undefined : readFileSync(join(drive, name))
}

test("A drive is an RP2040's by its INFO_UF2.TXT, and only FAT mounts are looked into", async (t) => {
  const pico = bootDrive(t)
  const pico2 = bootDrive(t, "RP2350")
  assert.deepEqual(await surveyDrives([tempFolder(t), pico2, pico, join(pico, "gone")]), {
    rp2040: [pico],
    rp2350: [pico2],
    silent: [],
  })
  const table = [
    "server:/home /home nfs4 rw 0 0",
    "/dev/sdb1 /mnt/again vfat rw 0 0",
    "/dev/sdb1 /media/a\\040b/RPI-RP2 vfat rw,flush 0 0",
    "",
  ]
  assert.deepEqual(fatMounts(table.join("\n")), ["/media/a b/RPI-RP2"])
})

test("A blank Pico's drive gets a valid UF2, and only the port that then appears is asked", async (t) => {
  const drive = bootDrive(t)
  const board = await makeBoard({ json: NEW })
  const { done, told } = startFlash(NEW, {
    runtime: runtimeFile(t, "pico"),
    clock: board.clock,
    findDrives: async () => [drive],
    findPorts: async () => [
      bystander("another display", "runtime"),
      ...(uf2On(drive) ? [bystander("new adapter", "adapter"), candidate(board)] : []),
    ],
  })
  assert.equal((await done).id, board.id)
  assert.ok(flashAfter(uf2On(drive)!).includes(Buffer.from(stockProgram(resolveConfig(NEW), "board"))))
  assert.match(told.lines.join("\n"), /erases a screen that `lcd save` stored/)
  assert.match(told.lines.join("\n"), /also appear as a keyboard, a mouse and a gamepad/)
})

test(
  "Drives that never answer do not hide a Pico's, and are named if there is none",
  needs("mkfifo"),
  async (t) => {
    // To open a pipe that nobody writes to blocks, as a dead network drive does. Node has four threads for files.
    const dead = Array.from({ length: 5 }, () => tempFolder(t))
    execFileSync(
      "mkfifo",
      dead.map((folder) => join(folder, "INFO_UF2.TXT")),
    )
    const pico = bootDrive(t)
    const [drives] = await Promise.all([
      surveyDrives([...dead, pico]),
      assert.rejects(startFlash(NEW, { findDrives: async () => [dead[0]] }).done, ({ message }: Error) =>
        message.endsWith(`No answer came in 2 s from ${dead[0]}.`),
      ),
    ])
    assert.deepEqual(drives, { rp2040: [pico], rp2350: [], silent: dead })
  },
)

test("A Pico 2 is named as such, and nobody is told to hold BOOTSEL again", async (t) => {
  const drive = bootDrive(t, "RP2350")
  const running = posingAs(await makeBoard(), "pico")
  for (const options of [{ findDrives: async () => [drive] }, { drive }, { drive, port: running }]) {
    await assert.rejects(startFlash(NEW, options).done, ({ message }: Error) => {
      assert.match(message, /RP2350's, as on a Pico 2.*no runtime for that chip/)
      return !message.includes("BOOTSEL")
    })
  }
  assert.equal(uf2On(drive), undefined)
})

test("The UF2 on the drive boots on the emulated Pico, and answers", needsPico, async (t) => {
  const drive = bootDrive(t)
  const { clock } = await makeBoard()
  let pico: SimulatedBoard | undefined
  const findPorts = async () => {
    const [uf2, bootRom] = [uf2On(drive), readFileSync(picoFiles!.bootRom)]
    if (!uf2) return []
    flashAfter(uf2)
    pico ??= new SimulatedBoard({
      config: resolveConfig(NEW),
      machine: (surroundings) => new PicoMachine(surroundings, { uf2, bootRom }),
    })
    return [candidate(pico)]
  }
  await startFlash(NEW, { drive, runtime: picoFiles!.runtime, clock, findPorts }).done
  assert.deepEqual(glass(pico!), ["flashed", ""])
  assert.deepEqual(pico!.module.violations, [])
})

test("A full install on a running Pico waits for its own drive, and carries the saved screen across", async (t) => {
  const [before, after] = [await makeBoard({ json: OLD, id: ID }), await makeBoard({ json: NEW, id: ID })]
  await saveOn(before, ["Привет, жук", "kept"])
  const [anothers, drive] = [bootDrive(t), bootDrive(t)]
  const drives = [anothers]
  const port = portTo("pico", after.clock, () => (uf2On(drive) ? after : posingAs(before, "pico")))
  // The old board keeps its own time, so the port's clock serves only once it is the new one's.
  Object.defineProperty(port, "clock", { get: () => (drives.length > 1 ? after : before).clock })
  const options = { port, full: true, runtime: runtimeFile(t, "pico"), findDrives: async () => [...drives] }
  await startFlash(
    NEW,
    options,
    (line) => line.includes("BOOTSEL") && before.clock.after(5000, () => drives.push(drive)),
  ).done
  assert.equal(uf2On(anothers), undefined)
  assert.deepEqual(glass(after), glass(before))
  after.powerCycle()
  await after.run(3000)
  assert.deepEqual(glass(after), glass(before))
})

test("A full install gives up when no drive comes", async (t) => {
  const port = posingAs(await makeBoard(), "pico")
  await assert.rejects(startFlash(NEW, { port, full: true, runtime: runtimeFile(t, "pico") }).done, {
    code: "flash-failed",
    message: /No RPI-RP2 drive was mounted in 60 s/,
  })
})

test("A board that stays silent after the copy, or answers with other firmware, is a failure", async (t) => {
  const board = await makeBoard({ json: OLD })
  const options = { drive: bootDrive(t), runtime: runtimeFile(t, "pico"), clock: board.clock }
  await assert.rejects(startFlash(NEW, options).done, {
    code: "flash-failed",
    message: /did not answer in 20 s/,
  })
  await assert.rejects(startFlash(NEW, { ...options, port: board }).done, {
    code: "flash-failed",
    message: /runs other firmware than was written/,
  })
})

test("No drive, two drives, another chip's drive and a drive that cannot be written each get their message", async (t) => {
  const runtime = runtimeFile(t, "pico")
  const [one, two, other, blocked] = [bootDrive(t), bootDrive(t), bootDrive(t, "RP2350"), bootDrive(t)]
  mkdirSync(join(blocked, "nibble-lcd.uf2"))
  const refusals = [
    [NEW, {}, "no-display", /Hold BOOTSEL.*--drive/],
    [NEW, { findDrives: async () => [one, two] }, "several-displays", /Choose a board with --drive/],
    [NEW, { drive: other }, "bad-argument", /not an RP2040's boot drive/],
    [NEW, { drive: blocked }, "flash-failed", /Cannot write to/],
    [{ ...NEW, board: "esp32_devkit_c" }, { drive: one }, "bad-argument", /--drive is for an RP2040/],
  ] as const
  for (const [json, options, code, message] of refusals)
    await assert.rejects(startFlash(json, { runtime, ...options }).done, { code, message })
  assert.deepEqual([one, two, other].map(uf2On), [undefined, undefined, undefined])
})
