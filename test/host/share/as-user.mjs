// A program of users.test.ts. It loads the library as root, since the checkout may be private, then becomes a user.
import console from "node:console"
import { connect as dial } from "node:net"
import process from "node:process"
import { URL } from "node:url"
import "serialport"

const { library, uid, groups, port, row, text, address } = JSON.parse(process.argv[2])
const load = (file) => import(new URL(file, library))
const [{ connect }, { Channel }, { writeNumber }] = await Promise.all(
  ["index.js", "share/channel.js", "share/stty.js"].map(load),
)
process.chdir("/")
process.setgroups(groups)
process.setgid(uid)
process.setuid(uid)

if (address) {
  // All that a guest does, without first asking whether it may.
  const channel = new Channel(dial(address))
  channel.send({ nonce: "0" })
  const { challenge } = await channel.next()
  await writeNumber(port, challenge)
  channel.send({ answer: challenge })
  const { isAdmitted } = await channel.next()
  let answer
  for (const request of [
    { type: "join" },
    { type: "call", name: "setRow", args: [row, text], timeoutMs: 60_000 },
  ]) {
    channel.send({ ...request, id: 1 })
    await new Promise(
      (resolve) => (channel.onMessage = (message) => message.type === "state" || resolve((answer = message))),
    )
  }
  console.log(isAdmitted, answer.type ?? "unanswered")
  await channel.close()
} else {
  try {
    const lcd = await connect({ port, timeoutMs: 60_000 })
    await lcd.setRow(row, text)
    console.log("written")
    process.stdin.resume().on("end", () => lcd.close())
  } catch (error) {
    console.log(error.code)
  }
}
