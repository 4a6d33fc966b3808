export { type BoardOptions, SimulatedBoard } from "./board.js"
export {
  describeOperation,
  Line,
  type ModuleState,
  type Operation,
  SimulatedModule,
  TIMINGS,
  type Violation,
  type WiringFault,
} from "./model/index.js"
export { emulatedPico, type PicoFiles } from "./pico/index.js"
export { type Served, servePty, serveTcp } from "./serve.js"
export { VcdRecorder } from "./vcd/recorder.js"
export { cellDots, svgView, terminalView } from "./views/index.js"
