export { type AlertOptions, checkAlerts } from "./display/alerts.js"
export { connect, type ConnectOptions, listDisplays, type Listing } from "./display/connect.js"
export type { DisplayInfo } from "./display/description.js"
export type { CursorOptions, SaveOptions, SetOptions, ShowOptions } from "./display/direct.js"
export { Display } from "./display/display.js"
export type { KeyEvent } from "./display/keys.js"
export { checkBacklight, type Contrast } from "./display/levels.js"
export type { TextResult } from "./display/picture.js"
export { fits, showsLine } from "./display/preview.js"
export type { Reading, ReadOptions } from "./display/reading.js"
export { tail, type TailOptions } from "./display/tail.js"
export { UpdateLoop } from "./display/update-loop.js"
export { checkValueName, type Value } from "./display/values.js"
export { LcdError, type LcdErrorCode } from "./errors.js"
export { escapeControls } from "./escape.js"
export { type Config, loadConfig, type LoadOptions, resolveConfig } from "./config/index.js"
export type { Endpoint, Port } from "./link/port.js"
export { type Candidate, endpointOf, type FindPorts, systemPorts } from "./link/ports.js"
export { packageVersion } from "./package.js"
export { quote } from "./text/arguments.js"
export { drawnBitmap } from "./text/font.js"
export { plainLines } from "./text/lines.js"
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
  InputDecoder,
  type LayoutOptions,
  markupWarnings,
  type Overflow,
  parseGlyph,
  readFraction,
  readNumber,
  romCharacter,
  romCode,
  type Row,
  sparkline,
  type SparklineOptions,
  TailBuffer,
} from "./text/index.js"
