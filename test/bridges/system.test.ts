import assert from "node:assert/strict"
import { spawnSync } from "node:child_process"
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { test } from "node:test"
import { classify } from "../../src/host/link/ports.js"
import { packageRoot } from "../../src/host/package.js"
import { tempFolder } from "../support/command.js"
import { needs } from "../support/programs.js"

const SYSTEM = join(packageRoot, "docs/system")

test("the udev rule opens up only ports that the library takes for displays", () => {
  const rules = readFileSync(join(SYSTEM, "70-nibble-lcd.rules"), "utf8").match(/^ATTRS.*/gm)!
  const kinds = rules.map((rule) => {
    const attribute = (name: string) => new RegExp(`ATTRS{${name}}=="(.*?)"`).exec(rule)?.[1]
    const [vendorId, productId, serialNumber] = ["idVendor", "idProduct", "serial"].map(attribute)
    return classify({ path: "tty", vendorId, productId, serialNumber }).kind
  })
  assert.deepEqual(kinds, ["runtime", "runtime", "runtime"])
})

test("systemd finds no fault in the units", needs("systemd-analyze"), (t) => {
  const folder = tempFolder(t)
  const units = ["nibble-lcd-bridge.service", "nibble-lcd-mqtt.service"]
  for (const unit of units) copyFileSync(join(SYSTEM, unit), join(folder, unit))
  writeFileSync(join(folder, "lcdproc.service"), "[Service]\nExecStart=/usr/bin/env LCDd\n")
  mkdirSync(join(folder, "lcdproc.service.d"))
  copyFileSync(join(SYSTEM, "lcdproc-after-bridge.conf"), join(folder, "lcdproc.service.d/bridge.conf"))
  const files = [...units, "lcdproc.service"].map((unit) => join(folder, unit))
  const { status, stderr } = spawnSync("systemd-analyze", ["verify", ...files], { encoding: "utf8" })
  // It also remarks on the machine's own units.
  assert.deepEqual([status, stderr.split("\n").filter((line) => /lcd/.test(line))], [0, []])
})
