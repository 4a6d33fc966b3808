export function checkRange(name: string, value: number, least: number, most: number): void {
  if (value >= least && value <= most && Math.floor(value) === value) return
  throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${value}.`)
}
