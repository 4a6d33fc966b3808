/** Model-drawn combining marks for the top two rows. */
export const ACCENTS_ABOVE: Record<string, readonly [string, string] | undefined> = {
  "\u0300": [".#...", "..#.."], // grave
  "\u0301": ["...#.", "..#.."], // acute
  "\u0302": ["..#..", ".#.#."], // circumflex
  "\u0303": [".##.#", "#..#."], // tilde
  "\u0304": [".###.", "....."], // macron
  "\u0306": ["#...#", ".###."], // breve
  "\u0307": ["..#..", "....."], // dot
  "\u0308": [".#.#.", "....."], // diaeresis
  "\u0309": [".##..", "...#."], // hook
  "\u030b": [".#..#", "#..#."], // double acute
  "\u030c": [".#.#.", "..#.."], // caron
}

/** Model-drawn combining marks for the bottom row. */
export const ACCENTS_BELOW: Record<string, string | undefined> = {
  "\u0323": "..#..", // dot
  "\u0326": ".#...", // comma
  "\u0327": ".##..", // cedilla
  "\u0328": "...##", // ogonek
}
