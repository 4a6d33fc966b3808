import type { Endpoint } from "../link/port.js"
import { type Candidate, type FindPorts, listed } from "../link/ports.js"

/**
 * Where the board that was on `first` may be by now. A path may pass to another device while the board is away, so a
 * USB board is followed by its USB identity. If `findPorts` fails, there is nowhere to look until the next time.
 */
export function placesFor(
  first: Endpoint,
  findPorts?: FindPorts,
  portsAtFirst?: Candidate[],
): () => Promise<Endpoint[]> {
  if (!findPorts) return () => Promise.resolve([first])
  const remember = async (known?: Candidate[]): Promise<{ earlier: Candidate[]; own?: Candidate }> => {
    const earlier = known ?? (await findPorts())
    return { earlier, own: listed(first, earlier) }
  }
  // Asked again at once, since the board's identity can be learnt only while it is there.
  const atFirst = remember(portsAtFirst)
    .catch(() => remember())
    .catch(() => undefined)
  const places = async (): Promise<Endpoint[]> => {
    const { earlier = [], own } = (await atFirst) ?? {}
    if (!own) return [first]
    // Cheap adapters have no serial number, so one that stood beside the board is someone else's.
    const isForeign = ({ kind, endpoint }: Candidate): boolean =>
      kind !== "runtime" && earlier.some((other) => other !== own && other.endpoint.name === endpoint.name)
    return (await findPorts())
      .filter((port) => port.usbIdentity === own.usbIdentity && !isForeign(port))
      .map((port) => port.endpoint)
  }
  return () => places().catch(() => [])
}
