/** The letters that the board draws by itself where the ROM has none. A host draws many more. */
export const DRAWN_LETTERS = "\\~ÄÖÜäöüßÅåÆæØøéèêàçñ€°"
/** What shows when no slot is free. */
export const DRAWN_STAND_INS = "/-AOUaousAaAaOoeeeacnEo"

/** Model-drawn, eight rows a letter. */
export const DRAWN_ROWS = hex`
  0010080402010000 0000081502000000 0a000e111f111100 0a000e1111110e00 0a00111111110e00 0a000e010f110f00
  0a000e1111110e00 0a00111111130d00 0e11111611111610 040a040e111f1100 040a040e010f110f 0f14141f14141700
  00001a050f140b00 0e13151515190e00 00000e1315190e00 02040e111f100e00 08040e111f100e00 040a0e111f100e00
  08040e010f110f00 00000e10110e040c 0d12001619111100 07081e081e080700 0c12120c00000000
`
