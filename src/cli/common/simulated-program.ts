import type { Config } from "../../host/config/index.js"
import { refuse } from "../../host/errors.js"
import { type Climate, SimulatedSensor } from "../../sim/i2c/sensors.js"
import { deploy } from "../../tools/flash/deploy.js"
import { RuntimeDevice } from "../../tools/flash/runtime-device.js"
import type { Target } from "../../tools/image/main-source.js"
import { userProgram } from "../../tools/image/program.js"
import type { Project } from "../../tools/program/project.js"
import { sensorsOf, usesOf } from "../../tools/program/uses.js"
import type { Simulation } from "./simulation.js"

/** A user's program on a simulated board, with the sensors that it looks for. */
export class SimulatedProgram {
  bytecode: Uint8Array
  private sensors: SimulatedSensor[] = []

  /** With no `climate`, the sensors are missing. */
  constructor(
    private project: Project,
    config: Config,
    private readonly target: Target,
    private readonly climate: Climate | undefined,
  ) {
    this.bytecode = userProgram(project, target, config)
  }

  get needsConfig(): boolean {
    return usesOf(this.project).needsConfig
  }

  attachSensors({ board }: Simulation): void {
    const { climate } = this
    for (const sensor of this.sensors) board.i2c.detach(sensor)
    this.sensors = climate
      ? sensorsOf(usesOf(this.project)).map((name) => new SimulatedSensor(name, climate))
      : []
    for (const sensor of this.sensors) board.i2c.attach(sensor)
  }

  /** As `lcd flash` would, so that ports, settings and the module's contents stay. */
  async replace(simulation: Simulation, project: Project, config: Config): Promise<void> {
    const { board } = simulation
    const wiring = ({ module, board, pins, backpack, rom }: Config): string =>
      JSON.stringify([module, board.id, pins, backpack, rom])
    if (wiring(config) !== wiring(board.config))
      refuse("The configuration now has another module or other wiring. Start `lcd sim` again for that.")
    const bytecode = userProgram(project, this.target, config)
    if (Buffer.from(bytecode).equals(this.bytecode)) return
    Object.assign(this, { project, bytecode })
    simulation.note("Running the new program.")
    this.attachSensors(simulation)
    // The transfer takes seconds of the board's time, which need not be real ones.
    board.stopRealTime()
    let device: RuntimeDevice | undefined
    try {
      device = await RuntimeDevice.open(board.shared())
      await deploy(device, bytecode, () => void board.panics.splice(0))
    } catch (cause) {
      this.bytecode = new Uint8Array()
      throw cause
    } finally {
      await device?.close()
      board.startRealTime()
    }
  }
}
