export { cellDots, type Dots, type ViewState } from "./dots.js"
export { boardSvg, svgView, type SvgViewOptions } from "./svg.js"
export { terminalView, type TerminalViewOptions } from "./terminal.js"
