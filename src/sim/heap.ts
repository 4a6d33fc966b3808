// DeviceScript's heap is a two-word header (next chunk, end), then blocks, then an end marker.
// A block's first word is its tag in the top byte and its length in words.
const END_MARKER = 0x4f000001
const FREE_TAG = 1
const MIN_HEAP_WORDS = 8 * 1024
const MAX_HEAP_WORDS = 64 * 1024

/** Reads how much of the heap is taken, from outside, since the runtime has no call for it. */
export class HeapGauge {
  private start = -1

  /** `baseAddress` is where the machine sees the start of its memory. */
  constructor(private readonly baseAddress: number) {}

  usedBytes(memory: Uint8Array): number {
    const words = new Uint32Array(memory.buffer, memory.byteOffset, memory.length >> 2)
    const known = this.walk(words, this.start)
    if (known !== undefined) return known
    for (let end = words.indexOf(END_MARKER); end >= 0; end = words.indexOf(END_MARKER, end + 1)) {
      for (let start = Math.max(end - MAX_HEAP_WORDS, 0); start < end - MIN_HEAP_WORDS; start++) {
        const used = words[start + 1] === this.baseAddress + end * 4 ? this.walk(words, start) : undefined
        if (used === undefined) continue
        this.start = start
        return used
      }
    }
    throw new Error("No DeviceScript heap is in memory: is a program running?")
  }

  private walk(words: Uint32Array, start: number): number | undefined {
    const end = (words[start + 1] - this.baseAddress) / 4
    if (words[start] !== 0 || words[end] !== END_MARKER) return undefined
    let used = 0
    let at = start + 2
    while (at < end) {
      const length = words[at] & 0xffffff
      if (length === 0) return undefined
      if (((words[at] >>> 24) & 0x0f) !== FREE_TAG) used += length * 4
      at += length
    }
    return at === end ? used : undefined
  }
}
