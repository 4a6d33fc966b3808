import assert from "node:assert/strict"
import { describe, it } from "node:test"
import { hupclFor } from "../../../src/host/link/serial.js"

const PORTS = [
  { path: "COM3", vendorId: "2E8A", productId: "420A" },
  { path: "COM4", vendorId: "10C4", productId: "EA60" },
  { path: "COM12", vendorId: "303A", productId: "1001" },
]
const dtrOnWindows = (path) => hupclFor(path, "win32", async () => PORTS)

describe("DTR on Windows", () => {
  it("is on for a Pico, however its port is spelt, and for a port that is not listed", async () => {
    for (const path of ["COM3", "com3", "\\\\.\\COM3", "COM9"])
      assert.equal(await dtrOnWindows(path), true, path)
  })

  it("is off for an ESP32, on its own USB port or behind an adapter", async () => {
    for (const path of ["COM4", "com4", "\\\\.\\COM12"]) assert.equal(await dtrOnWindows(path), false, path)
  })
})
