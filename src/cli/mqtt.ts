import { type Command, Option } from "commander"
import { refuseWithoutSim, useDisplay, warn } from "./common/display.js"
import { type SimulationFlags, withConfigOptions, withSimulationOptions } from "./common/options.js"
import { stopRequested } from "./common/signals.js"
import { parseDuration } from "./common/values.js"

interface MqttFlags extends SimulationFlags {
  port?: string[]
  id?: string
  sim?: boolean
  prefix: string
  discovery: string | false
  markup?: boolean
  stale?: number
  ca?: string
  cert?: string
  key?: string
}

export function addMqtt(program: Command): void {
  const command = program
    .command("mqtt")
    .description("serve every attached display through an MQTT broker, with Home Assistant discovery")
    .argument("<url>", "mqtt://[user@]host[:port] or mqtts://…; the password is NIBBLE_LCD_MQTT_PASSWORD")
    .option("--prefix <topic>", "what the topics start with", "nibble-lcd")
    .option("--discovery <topic>", "Home Assistant's discovery prefix", "homeassistant")
    .option("--no-discovery", "tell Home Assistant nothing")
    .option("--markup", "expand {bar 42%}, {spark 1 5 3}, {icon NAME} and {glyph ROWS}")
    .option("--stale <time>", "show a value as -- once it is this old, such as 10m", parseDuration)
    .option("--ca <file>", "trust this PEM authority, in place of the public ones")
    .option("--cert <file>", "log in with this PEM certificate")
    .option("--key <file>", "the PEM key of --cert")
    .addOption(
      new Option("--port <port>", "serve only this port; give it once for each")
        .env("NIBBLE_LCD_PORT")
        .argParser((port, ports: string[] = []) => [...ports, port]),
    )
    .option("--id <id>", "serve only the board with this id, as `lcd list` shows it")
    .option("--sim", "serve a simulated display, named sim in the topics")
    .addHelpText("after", "\nExample:\n  lcd mqtt mqtt://broker.local --markup --stale 10m")
  withSimulationOptions(withConfigOptions(command), "print what the controller holds at the end")
  command.action(serve)
}

async function serve(url: string, flags: MqttFlags): Promise<void> {
  const mqtt = await import("../bridges/mqtt/index.js")
  const options = {
    address: mqtt.readAddress(url, process.env[mqtt.PASSWORD_VARIABLE], flags),
    prefix: mqtt.checkPrefix("--prefix", flags.prefix),
    discoveryPrefix: flags.discovery === false ? undefined : mqtt.checkPrefix("--discovery", flags.discovery),
    markup: flags.markup,
    staleMs: flags.stale,
    // With --json, standard output is the JSON alone.
    say: flags.json ? console.error : console.log,
    warn,
  }
  if (!flags.sim) {
    // Attached displays describe themselves, so a configuration applies only to a simulated one.
    refuseWithoutSim(flags, ["config", "module", "json"])
    return mqtt.serveDisplays({ ...options, ports: flags.port, id: flags.id, stopped: stopRequested() })
  }
  // A simulated board has a new id each time, and each would stay in Home Assistant as a device.
  await useDisplay(
    { ...flags, port: flags.port?.[0] },
    (display) => mqtt.serveDisplay(display, { ...options, name: "sim", stopped: stopRequested() }),
    { live: true },
  )
}
