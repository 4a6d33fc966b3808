import { ControlServer, startServer } from "@devicescript/server"

const COUNTER_BITS = 0x0f

/**
 * The runtime takes a program's list of servers from its first announcement, and reads it again only when the restart
 * counter falls. So this makes it fall when the list has grown, or a later server's role would never bind.
 */
export async function allowLateServers(): Promise<void> {
  const control = new ControlServer()
  const stockAnnounce = control.announce
  startServer(control)
  const before = (await stockAnnounce()).length
  // With no server but this one, nothing has been announced yet.
  let listed = before > 1 ? before : 0
  let counter = 1
  control.announce = async () => {
    const fields = await stockAnnounce()
    listed = listed || fields.length
    if (fields.length !== listed && counter > 1) {
      listed = fields.length
      counter = 1
    } else if (counter < COUNTER_BITS) counter++
    fields[0] = (fields[0] & ~COUNTER_BITS) | counter
    return fields
  }
}
