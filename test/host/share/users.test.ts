import assert from "node:assert/strict"
import { spawn } from "node:child_process"
import { once } from "node:events"
import { chmodSync, chownSync, realpathSync } from "node:fs"
import { text } from "node:stream/consumers"
import { test } from "node:test"
import { fileURLToPath } from "node:url"
import { connect } from "../../../src/host/index.js"
import { ownAddress } from "../../../src/host/share/address.js"
import { readMark } from "../../../src/host/share/stty.js"
import { glass } from "../../support/rig.js"
import { LIBRARY, needsRoot, servedBoard } from "./support.js"

const PROGRAM = fileURLToPath(new URL("as-user.mjs", import.meta.url))
const PORT_GROUP = 61_000
/** As a DynamicUser is: no account, and the port's group beside its own. */
const SERVICE = { uid: 61_001, groups: [PORT_GROUP] }
const MEMBER = { uid: 61_002, groups: [PORT_GROUP] }
const OWNER = { uid: 61_003, groups: [] }
const OUTSIDER = { uid: 61_004, groups: [] }

test("Exactly those who may open the port can write through a service", needsRoot("socat"), async (t) => {
  const { board, port: link } = await servedBoard(t, "pty")
  const port = realpathSync(link)
  chownSync(port, OWNER.uid, PORT_GROUP)
  chmodSync(port, 0o660)
  const start = (user: object, job: object) => {
    const settings = JSON.stringify({ library: LIBRARY, port, ...user, ...job })
    const child = spawn(process.execPath, [PROGRAM, settings], { stdio: ["pipe", "pipe", "inherit"] })
    t.after(() => child.kill())
    return child
  }
  const outcome = async (user: object, job: object) => {
    const child = start(user, { row: 1, ...job })
    child.stdin.end()
    return [(await text(child.stdout)).trim(), ...glass(board)]
  }

  await once(start(SERVICE, { row: 0, text: "service" }).stdout, "data")
  assert.deepEqual(await outcome(MEMBER, { text: "member" }), ["written", "service", "member"])
  assert.deepEqual(await outcome(OUTSIDER, { text: "outsider" }), ["no-permission", "service", "member"])

  // Any user can look the socket's address up. The same steps there serve the owner, and not the outsider.
  const address = ownAddress((await readMark(port))!).path
  assert.deepEqual(await outcome(OWNER, { address, text: "owner" }), ["true answer", "service", "owner"])
  assert.deepEqual(await outcome(OUTSIDER, { address, text: "outsider" }), [
    "false unanswered",
    "service",
    "owner",
  ])

  // Whoever may read the port can meet the challenge, which must not earn them the right to write.
  chmodSync(port, 0o664)
  assert.equal((await outcome(OUTSIDER, { address, text: "reader" }))[0], "false unanswered")
  await assert.rejects(connect({ port }), { code: "port-busy", message: /mode 660/ })

  chmodSync(port, 0o600)
  assert.deepEqual(await outcome(MEMBER, { address, text: "former" }), [
    "false unanswered",
    "service",
    "owner",
  ])
})
