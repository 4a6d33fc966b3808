import { bundledModule } from "./cli-bundle.js"

/** The parts of DeviceScript's WebAssembly VM that are used here. */
export interface Vm {
  HEAPU8: Uint8Array
  flashSize?: number
  flashLoad?: () => Uint8Array
  flashSave?: (contents: Uint8Array) => void
  sendPacket: (frame: Uint8Array) => void
  dmesg: (line: string) => void
  panicHandler?: (code: number) => void
  devsInit(): void
  devsDeploy(bytecode: Uint8Array): number
  _malloc(bytes: number): number
  devsSetDeviceId(id: string): void
  _jd_em_frame_received(framePointer: number): number
  /** Runs whatever is due. Returns the microseconds until it wants to run again. */
  _jd_em_process(): number
}

export interface VmSurroundings {
  nowMs(): number
  randomBytes(count: number): Uint8Array
}

type VmFactory = (settings: object) => Promise<Vm>

let evaluate: ((...globals: unknown[]) => VmFactory) | undefined

/** A fresh VM that sees no clock, network or process but what it is given. */
export function createVm(surroundings: VmSurroundings): Promise<Vm> {
  evaluate ??= bundledModule<VmFactory>("devicescript_vm", ["Date", "require", "process", "console"])
  const ignore = (): void => {}
  const factory = evaluate(
    { now: () => surroundings.nowMs() },
    (name: string) => (name === "crypto" ? surroundings : {}),
    { versions: process.versions, release: process.release, argv: [] },
    { log: ignore, debug: ignore, warn: ignore, error: ignore },
  )
  return factory({})
}
