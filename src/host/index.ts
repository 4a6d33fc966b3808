export { connect, type ConnectOptions, listDisplays, type Listing } from "./display/connect.js"
export type { DisplayInfo } from "./display/description.js"
export { type CursorOptions, Display, type ShowOptions } from "./display/display.js"
export type { Contrast } from "./display/levels.js"
export type { TextResult } from "./display/picture.js"
export type { Reading } from "./display/reading.js"
export { tail } from "./display/tail.js"
export { LcdError, type LcdErrorCode } from "./errors.js"
export { type Config, loadConfig, type LoadOptions, resolveConfig } from "./config/index.js"
export type { Endpoint } from "./link/port.js"
export type { Candidate, FindPorts } from "./link/ports.js"
export {
  type Align,
  type Approximation,
  bar,
  bigDigits,
  expandMarkup,
  glyph,
  type GlyphSource,
  icon,
  type IconName,
  iconNames,
  type LayoutOptions,
  type Overflow,
  type Row,
  sparkline,
  type SparklineOptions,
  TailBuffer,
} from "./text/index.js"
