import type { RomName } from "../../shared/roms/index.js"
import { drawnBitmap } from "./font.js"
import { type Piece, pieceOf, plainCharacter, romCodes, standIn, UNKNOWN } from "./piece.js"
import { toAscii } from "./transliterate.js"
import type { Surface } from "./types.js"

const KANA = /[\u3041-\u3096\u30a1-\u30fa\uff66-\uff6f\uff71-\uff9d]/
const KANJI = /^[々〆\u3400-\u9fff\uf900-\ufaff\ud840-\ud8bf]/
const HIRAGANA_TO_KATAKANA = 0x60
/** Rare katakana that the ROM lacks, and those that are read the same. */
const SAME_SOUND: Record<string, string> = { ヰ: "イ", ヱ: "エ", ヮ: "ワ", ヵ: "カ", ヶ: "ケ" }

const REPEAT_MARK = /^[ゝゞヽヾ]/

/** Drawn signs that are also ordinary words, and so are drawn only in a date, a time or a price. */
const IN_DATE = /(?<=[\d０-９] ?)[年月日時时分秒円]|[火水木金土](?=曜)|(?<=[(（])[火水木金土](?=[)）])|曜/y
/** These are drawn anywhere but in a Chinese word. */
const CALENDAR = "年月日"

/** Before a time, 午前 and 午後 are AM and PM. */
const HALF_OF_DAY = /午[前後](?= ?[\d０-９])/

/** Common kanji in forms that neither simplified nor traditional Chinese uses, and the names of Japan's eras. */
const ONLY_IN_JAPAN = new RegExp(
  "[々〆亜悪圧囲壱稲隠営栄駅円縁塩応穏仮価壊懐絵拡覚楽巻寛歓観関陥顔帰気亀戯犠拠挙郷暁駆勲薫恵掲渓経継蛍軽鶏撃" +
    "倹剣圏検権県険顕験厳戸呉娯効広鉱黒込歳済砕斎剤堺榊咲桜笹雑桟姉歯児雫実舎釈収従渋獣縦粛処奨渉焼乗剰壌嬢浄畳譲醸" +
    "図粋酔瀬斉摂絶専戦繊銭捜挿巣窓総聡荘騒増臓蔵続駄対帯滝択沢凧単団弾遅鋳庁徴聴辻鉄転働峠徳読栃凪縄弐匂悩脳覇廃" +
    "拝売畑発髪抜姫氷払仏変辺舗歩穂毎満黙戻薬訳揺様謡頼覧竜両猟緑隣塁涙霊齢暦歴労録枠]|(?:令和|平成|昭和)[\\d元]",
)

/** Whether a text has kana, a weekday, a time or a kanji that only Japanese has. A lone kanji keeps its Chinese reading. */
export function isJapanese(text: string): boolean {
  if (KANA.test(text) || text.includes("曜") || HALF_OF_DAY.test(text)) return true
  return text.length > 1 && ONLY_IN_JAPAN.test(text)
}

/** A quick test, which spares other text the patterns. */
export function mayBeJapanese(grapheme: string): boolean {
  return grapheme.charCodeAt(0) >= 0x3005
}

/** The character at `line[at]`, as it shows among its neighbours. */
export function pieceInContext(
  grapheme: string,
  line: string,
  at: number,
  japanese: boolean,
  surface: Surface,
): Piece {
  const { rom } = surface
  const character = plainCharacter(grapheme)
  const spelled = (shownAs: string): Piece => standIn(character, shownAs, "no-shape", rom)
  if (romCodes(rom, character)) return pieceOf(grapheme, surface)
  if (KANA.test(character)) return spelled(spellKana(character, line, at, rom))
  if (REPEAT_MARK.test(character) && KANA.test(line.charAt(at - 1))) {
    const voicing = character.normalize("NFD").slice(1)
    const repeated = (line[at - 1].normalize("NFD")[0] + voicing).normalize("NFC")
    return spelled(spellKana(repeated, line, at, rom))
  }

  if (isHalfOfDay(line, at)) return spelled(line[at + 1] === "前" ? "A" : "P")
  if (isHalfOfDay(line, at - 1)) return spelled("M")

  IN_DATE.lastIndex = at
  if (!KANJI.test(character) || IN_DATE.test(line)) return pieceOf(grapheme, surface)
  if (CALENDAR.includes(character) && (japanese || !isInChineseWord(line, at)))
    return pieceOf(grapheme, surface)
  if (japanese) return spelled(UNKNOWN)
  return drawnBitmap(character) ? spelled(toAscii(character)) : pieceOf(grapheme, surface)
}

function isHalfOfDay(line: string, at: number): boolean {
  return line[at] === "午" && line.slice(at, at + 4).search(HALF_OF_DAY) === 0
}

function isInChineseWord(line: string, at: number): boolean {
  const neighbours = line.charAt(at - 1) + line.charAt(at + 1)
  return [...neighbours].some((neighbour) => KANJI.test(neighbour) && !CALENDAR.includes(neighbour))
}

/** As katakana if the ROM has them. Else in Hepburn's spelling, where a small letter changes its neighbour. */
function spellKana(character: string, line: string, at: number, rom: RomName): string {
  const kana = toKatakana(character)
  if (romCodes(rom, kana)) return kana

  const before = [...toKatakana(line.slice(Math.max(at - 2, 0), at))].at(-1) ?? ""
  const next = [...toKatakana(line.slice(at, at + 6))].at(1) ?? ""
  const spelling = toAscii(kana) || UNKNOWN
  if (kana === "ッ" && KANA.test(next)) return /^[^aeiounc]/.exec(toAscii(next))?.[0] ?? "t"
  if (isContracted(kana, next)) return spelling.slice(0, -1) || "w"
  const isAfterSibilant = isContracted(before, kana) && /^(sh|ch|j)/.test(toAscii(before))
  return isAfterSibilant ? spelling.slice(-1) : spelling
}

/** Whether two letters make one syllable, such as キョ, kyo, or ファ, fa. */
function isContracted(kana: string, small: string): boolean {
  return /^[キギシジチヂニヒビピミリテデフ][ャュョ]|^[ウヴフツテデトドシジチ][ァィゥェォ]/.test(kana + small)
}

function toKatakana(text: string): string {
  return text
    .normalize("NFKC")
    .replace(/[\u3041-\u3096]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) + HIRAGANA_TO_KATAKANA))
    .replace(/[ヰヱヮヵヶ]/g, (kana) => SAME_SOUND[kana])
}
