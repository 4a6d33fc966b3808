/**
 * Makes methods on the path from a packet to the pins quick to call. To find a method, the runtime first compares
 * its name with that of every field, letter by letter. A copy on the object itself is found at once.
 */
export function quicken<Target>(target: Target, methods: (keyof Target)[]): void {
  for (const name of methods) {
    const method = target[name]
    target[name] = method
  }
}
