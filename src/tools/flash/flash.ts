import type { Config } from "../../host/config/index.js"
import type { DisplayInfo } from "../../host/display/description.js"
import { hiddenScreensNote } from "../../host/display/saving.js"
import { LcdError, refuse } from "../../host/errors.js"
import { archOf, bundle, type Image } from "../image/bundle.js"
import { configHash, type Target } from "../image/main-source.js"
import { stockProgram, userProgram } from "../image/program.js"
import { loadRuntime } from "../image/runtime.js"
import type { Project } from "../program/project.js"
import { checkFits } from "../image/storage.js"
import { type Clock, sleep, systemClock } from "../../host/link/clock.js"
import type { Endpoint } from "../../host/link/port.js"
import { endpointOf, type FindPorts, systemPorts } from "../../host/link/ports.js"
import { refuseIfHeld } from "../../host/share/find-route.js"
import { linkWarning, pico2, PICO_AS_KEYBOARD } from "./advice.js"
import { checkKind } from "./board-kind.js"
import { awaitRuntime, confirm, confirmStart, type Expectation, POLL_MS } from "./confirm.js"
import { deploy, type Progress } from "./deploy.js"
import { copyToDrive, DRIVE_MS, type Drives, type FindDrives, surveyDrives, systemDrives } from "./drive.js"
import { findEsptool, writeWithEsptool } from "./esptool.js"
import { Places } from "./places.js"
import type { RuntimeDevice } from "./runtime-device.js"
import { readSavedScreen, restoreSavedScreen, type SavedSettings } from "./saved-screen.js"

/** What to build. */
export interface Firmware {
  config: Config
  /** A user's program, in place of the stock firmware. */
  source?: Project | string
  /** A runtime file, in place of the pinned release. */
  runtime?: string
}

export interface Reporter {
  say: (line: string) => void
  progress: Progress
  /** What esptool prints. */
  output: (text: string) => void
}

export interface FlashOptions extends Firmware {
  report: Reporter
  port?: string | Endpoint
  id?: string
  /** Where the BOOTSEL drive is mounted, or will be. It implies `full`. */
  drive?: string
  /** Installs the runtime too, on a board that has one. */
  full?: boolean
  /** In place of the system's ports, drives and time. */
  findPorts?: FindPorts
  findDrives?: FindDrives
  clock?: Clock
}

const RESTART_MS = 20_000
/** For a step that someone must do by hand. */
const BY_HAND_MS = 60_000
const VM_STORAGE_PAGES = 32
const HOLD_BOOTSEL = "Hold BOOTSEL while you plug the board in"

export async function buildImage(firmware: Firmware, say: Reporter["say"]): Promise<Image> {
  const { board } = firmware.config
  const onDownload = (url: string): void => say(`Downloading ${url}`)
  const runtime = await loadRuntime(board, { file: firmware.runtime, onDownload })
  return bundle(board, runtime.bytes, runtime.path, compileFor(firmware, "board"))
}

function compileFor({ config, source }: Firmware, target: Target): Uint8Array {
  return source === undefined ? stockProgram(config, target) : userProgram(source, target, config)
}

/** Puts the firmware on a board by the shortest route, and resolves once it answers from there. */
export async function flash(options: FlashOptions): Promise<DisplayInfo> {
  const { config, source, report } = options
  const job = await prepare(options)
  const { saved = [], device, ...outcome } = await install(job)
  const expected = {
    id: options.id,
    ...outcome,
    configHash: source === undefined ? configHash(config) : undefined,
  }
  report.say("Waiting for the display to answer.")
  if (source === undefined) await device?.close()
  else await confirmStart(job.places, job.clock, expected, device)
  const board = await confirm(job.places, job.clock, expected)
  try {
    if (saved.length > 0) {
      await restoreSavedScreen(board, saved)
      report.say("Put the saved screen back.")
    }
    const note = await hiddenScreensNote(board, config)
    if (note) report.say(note)
    return board.info
  } finally {
    await board.session.connection.close()
  }
}

/** As `flash`, but it does not wait for the program. The caller follows the board's log, and closes it. */
export async function installProgram(options: FlashOptions): Promise<RuntimeDevice> {
  const job = await prepare(options)
  const { device, ...outcome } = await install(job)
  return device ?? awaitRuntime(job.places, job.clock, { id: options.id, ...outcome })
}

async function prepare(options: FlashOptions): Promise<Job> {
  const { config, port, drive } = options
  if (port === "") refuse("The port's name is empty.")
  if (drive !== undefined && config.board.chip !== "rp2040")
    refuse(`--drive is for an RP2040. Name the ${config.board.id} with --port.`)
  const named = port === undefined ? undefined : endpointOf(port)
  // A board that is not on a serial port will not come back on one, or as a drive.
  const isSerial = port === undefined || (typeof port === "string" && !port.startsWith("tcp:"))
  const nothing = (): Promise<never[]> => Promise.resolve([])
  const { findPorts = isSerial ? systemPorts : nothing, findDrives = isSerial ? systemDrives : nothing } =
    options
  return {
    ...options,
    places: await Places.survey(named, findPorts),
    clock: options.clock ?? named?.clock ?? systemClock,
    drives: async () => surveyDrives(drive === undefined ? await findDrives() : [drive]),
  }
}

interface Job extends FlashOptions {
  places: Places
  clock: Clock
  drives: () => Promise<Drives>
}

interface Outcome extends Omit<Expectation, "configHash"> {
  saved?: SavedSettings
  /** Still open after a deploy, so that no line of the new program's log is missed. */
  device?: RuntimeDevice
}

async function install(job: Job): Promise<Outcome> {
  const { config, places } = job
  const isRp2040 = config.board.chip === "rp2040"
  const drives = await (isRp2040 ? job.drives() : surveyDrives([]))
  if (job.drive !== undefined && drives.rp2350.length > 0) refuse(pico2(job.drive))
  // A BOOTSEL drive appears only on purpose, so it is the target unless another board is named.
  const isDriveMeant =
    drives.rp2040.length > 0 && (job.drive !== undefined || (!places.named && job.id === undefined))
  const device = isDriveMeant ? undefined : await places.findRunning(job.id)
  if (!device) return isRp2040 ? installByDrive(job, drives) : installByEsptool(job, places.named)

  let saved: SavedSettings
  try {
    const full = Boolean(job.full) || job.drive !== undefined
    const target = await checkKind(device, config.board, full)
    if (!full) return await installByDeploy(job, device, target)
    saved = await readSavedScreen(device)
  } catch (error) {
    await device.close()
    throw error
  }
  await device.close()
  const running = { id: device.id, saved }
  return isRp2040
    ? installByDrive(job, drives, running)
    : installByEsptool(job, places.named ?? device.connection.endpoint, running)
}

/** What was learnt from a board that ran DeviceScript before its full install. */
type Running = Pick<Outcome, "id" | "saved">

async function installByDeploy(job: Job, device: RuntimeDevice, target: Target): Promise<Outcome> {
  const { report } = job
  report.say(`${device.port} runs DeviceScript, so it needs only the program.`)
  if (job.runtime !== undefined) report.say(`Add --full to install ${job.runtime} too.`)
  const bytecode = compileFor(job, target)
  checkFits(bytecode, target === "vm" ? VM_STORAGE_PAGES : archOf(job.config.board).fstorPages)
  const isNew = await deploy(device, bytecode, report.progress)
  report.say(isNew ? "The board's SHA-256 of it is right." : "The board holds this program already.")
  return { device, id: device.id, waitMs: RESTART_MS, advice: "Plug the board in again, and run `lcd list`." }
}

async function installByDrive(job: Job, drives: Drives, running?: Running): Promise<Outcome> {
  const present = drives.rp2040
  if (!running && present.length === 0) throw noPico(job, drives)
  if (!running) refuseSeveral(present)
  const image = await buildImage(job, job.report.say)
  // The running board will appear as a new drive, so ignore those already mounted.
  const drive = running ? await awaitDrive(job, present) : present[0]
  announce(job, drive, running)
  if (!running) job.report.say(PICO_AS_KEYBOARD)
  await copyToDrive(drive, image.bytes)
  return {
    ...running,
    waitMs: RESTART_MS,
    advice: "Plug the board in again without BOOTSEL, and run `lcd list`.",
  }
}

async function awaitDrive(job: Job, others: string[]): Promise<string> {
  const { clock } = job
  job.report.say(`Unplug the board. ${HOLD_BOOTSEL} again.`)
  for (const endMs = clock.nowMs() + BY_HAND_MS; clock.nowMs() < endMs; await sleep(clock, POLL_MS)) {
    const drives = (await job.drives()).rp2040.filter((drive) => !others.includes(drive))
    refuseSeveral(drives)
    if (drives.length > 0) return drives[0]
  }
  throw new LcdError(
    "flash-failed",
    `No RPI-RP2 drive was mounted in ${BY_HAND_MS / 1000} s. The board is as it was.`,
  )
}

function refuseSeveral(drives: string[]): void {
  if (drives.length > 1)
    throw new LcdError("several-displays", `Choose a board with --drive:\n  ${drives.join("\n  ")}`)
}

function noPico({ drive, places }: Job, { rp2350, silent }: Drives): LcdError {
  if (rp2350.length > 0) return new LcdError("unsupported", pico2(rp2350[0]))
  const skipped =
    silent.length > 0 ? ` No answer came in ${DRIVE_MS / 1000} s from ${silent.join(", ")}.` : ""
  if (drive !== undefined) {
    const message = `${drive} is not an RP2040's boot drive, whose INFO_UF2.TXT names RPI-RP2. ${HOLD_BOOTSEL}.`
    return new LcdError("bad-argument", message + skipped)
  }
  return new LcdError(
    "no-display",
    `No board runs DeviceScript${places.named ? ` on ${places.named.name}` : ""}, and no RPI-RP2 drive is mounted. ` +
      `${HOLD_BOOTSEL}, and run this again. If the drive does not mount by itself, mount it and add --drive.${skipped}`,
  )
}

async function installByEsptool(job: Job, endpoint?: Endpoint, running?: Running): Promise<Outcome> {
  if (!endpoint) throw noEsp32(job)
  const { report } = job
  await refuseIfHeld(endpoint)
  const esptool = await findEsptool()
  const image = await buildImage(job, report.say)
  announce(job, endpoint.name, running)
  const write = { chip: job.config.board.chip, port: endpoint.name, image }
  const hasReset = await writeWithEsptool(esptool, write, report.output)
  // esptool cannot always tell that a chip has stayed in its loader.
  report.say(hasReset ? "If you held BOOT, press the reset button now." : "Press the board's reset button.")
  // A board that has just answered on this port will do so again.
  const warning = running ? undefined : linkWarning(write.chip, job.places.target)
  if (warning) report.say(warning)
  const advice = `${warning ? `${warning} Otherwise, press` : "Press"} the board's reset button, and run \`lcd list\`.`
  return { ...running, waitMs: BY_HAND_MS, advice }
}

/** An ESP32 that does not answer may hold another project, so it is erased only if its port is named. */
function noEsp32({ places }: Job): LcdError {
  const ports = places.before.filter(
    ({ kind, usbIdentity }) => kind !== "other" || usbIdentity.startsWith("303a:"),
  )
  const choices = ports.map(({ endpoint }) => `\n  lcd flash --port ${endpoint.name}`).join("")
  return new LcdError(
    "no-display",
    choices
      ? `No board was found to run DeviceScript. Name the ESP32's port, knowing that its firmware is replaced:${choices}`
      : "No ESP32 is attached. Hold BOOT while you plug it in, and name its port with --port.",
  )
}

function announce({ report }: Job, place: string, running?: Running): void {
  const loss = running ? "" : " This erases a screen that `lcd save` stored there."
  report.say(`Installing the runtime and the program through ${place}.${loss}`)
}
