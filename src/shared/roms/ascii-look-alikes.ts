/**
 * What every ROM can show with its ASCII shapes: typographic punctuation, then Cyrillic and Greek letters.
 * It ends each table, so that a ROM's own shape is found first.
 */
export const ASCII_LOOK_ALIKES =
  " 20\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000 22“”„‟″ 27‘’‛′ʼʻ 2A∗ 2C‚ 2D‐‑‒–—―−─ 2F⁄∕" +
  " 3A∶ 3B\u037e 3C‹ 3E›" +
  " 41АΑ 42ВΒ 43С 45ЕΕ 48НΗ 49ІΙӀ 4AЈ 4BКΚ 4DМΜ 4EΝ 4FОΟ 50РΡ 53Ѕ 54ТΤ 58ХΧ 59ΥҮ 5AΖ" +
  " 61а 63с 65е 68һ 69і 6Aј 6Fоο 70р 73ѕ 76ν 78х 79у"
