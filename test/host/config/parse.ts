import { decodeConfig } from "../../../src/host/config/decode.js"
import { type Config, CONFIG_FILE_NAME, resolveConfig } from "../../../src/host/config/index.js"
import { parseJsonc } from "../../../src/host/config/syntax.js"

/** What `loadConfig` makes of a file with these bytes. */
export function parseConfig(bytes: Uint8Array, source = CONFIG_FILE_NAME): Config {
  return resolveConfig(parseJsonc(decodeConfig(bytes, source), source), source)
}
