import * as ds from "@devicescript/core"
import type { CharacterScreenService } from "../services/character-screen.js"
import type { Calls } from "./calls.js"

/**
 * A Character Screen client whose writable registers go straight to the service. As packets they would arrive after
 * the program's next call of the driver, or be lost while the role is not yet bound.
 */
export function standardClient(
  roleName: string,
  service: CharacterScreenService,
  calls: Calls,
): ds.CharacterScreen {
  const client = new ds.CharacterScreen(roleName)
  const registers = client as unknown as Record<string, ds.Register<unknown>>
  for (const name of ["message", "intensity", "textDirection"])
    registers[name] = directRegister(registers[name], service, calls)
  return client
}

function directRegister(
  register: ds.Register<unknown>,
  service: CharacterScreenService,
  calls: Calls,
): ds.Register<unknown> {
  const { name, role, code } = register
  const spec = ds.CharacterScreen.spec.lookup(name as "message")
  return {
    name,
    role,
    code,
    read: async () => await calls.run(() => service.read(code & 0xfff).decode()),
    write: async (value: string) => {
      await calls.run(async () => await service.write(code & 0xfff, spec.encode(value).payload))
    },
    subscribe: (handler: ds.Handler<unknown>) => register.subscribe(handler),
  } as unknown as ds.Register<unknown>
}
