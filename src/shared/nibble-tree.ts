// What the firmware and the generator of its 4-bit clock agree on. docs/architecture.md explains the tree.

/** DB4-7 return to this after each byte. It is the high nibble of most letters. */
export const REST_NIBBLE = 6
/** No byte leaves a shorter gap before the next: it changes no data line, and no leaf lies higher in the tree. */
export const QUICKEST_BYTE = 0x66
/** Marks the end of a run, which spares the loop a test at each byte. Its own leaf tells the two apart. */
export const END_BYTE = 0xff
