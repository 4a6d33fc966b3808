export { cellDots, type Dots, type ViewState } from "./dots.js"
export { svgView, type SvgViewOptions } from "./svg.js"
export { terminalView, type TerminalViewOptions } from "./terminal.js"
