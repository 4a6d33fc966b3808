// Preloaded into every process of a test run, where it has compile-server.ts fill the cache with each missing program.
// Compiling is synchronous, so the request is a file, and its removal is the answer.

const { randomUUID } = require("node:crypto")
const { channel } = require("node:diagnostics_channel")
const { existsSync, renameSync, writeFileSync } = require("node:fs")
const { join } = require("node:path")

// Exported because Node forgets a channel that nothing refers to.
exports.compiles = channel("nibble-lcd:compile")
exports.compiles.subscribe(({ path, sources }) => {
  const { NIBBLE_LCD_TEST_COMPILER: folder, NIBBLE_LCD_CACHE: cache } = process.env
  if (existsSync(path) || !cache || !folder || !existsSync(folder)) return
  const request = join(folder, `${Date.now()}-${randomUUID()}.json`)
  writeFileSync(`${request}.part`, JSON.stringify({ cache, sources }))
  renameSync(`${request}.part`, request)
  while (existsSync(request)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20)
})
