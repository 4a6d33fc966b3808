import { ControlServer, startServer } from "@devicescript/server"

const COUNTER_BITS = 0x0f

/**
 * The runtime takes a program's list of servers from its first announcement, and reads it again only when the restart
 * counter falls. Starting the display takes longer than that, so either its roles or a sensor's would never bind.
 */
export function allowLateServers(): void {
  const control = new ControlServer()
  const stockAnnounce = control.announce
  let counter = 1
  let listed = 0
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
  startServer(control)
}
