/**
 * Makes methods on the path from a packet to the pins quick to call. To find a method, the runtime first compares
 * its name with that of every field, letter by letter. A copy on the object itself is found at once.
 */
export function quicken(target: object, methods: string[]): void {
  // `keyof` would leave out private methods.
  const members = target as Record<string, unknown>
  for (const name of methods) {
    const method = members[name]
    members[name] = method
  }
}
