import { isRp2040 } from "./chip.js"

const BLOCK_BYTES = 64
/** They span the quarter of the heap that is handed out between two collections. */
const BLOCKS = 240
const BLOCKS_PER_POST = 12

const posts: Buffer[] = []

/**
 * Every call allocates, and every allocation overwrites the whole free block that it is cut from. A small object that
 * stays in every kilobyte, like the posts of a fence, keeps free blocks short, and so makes calls quick.
 */
export function fenceHeap(): void {
  // Setting the posts takes 20 KB for a moment, which an ESP32-S2's 40 KB could not spare.
  if (!isRp2040() || posts.length) return
  const blocks: Buffer[] = []
  blocks.insert(0, BLOCKS)
  for (let index = 0; index < BLOCKS; index++) blocks[index] = Buffer.alloc(BLOCK_BYTES)
  for (let index = 0; index < BLOCKS; index += BLOCKS_PER_POST) posts.push(blocks[index])
}
