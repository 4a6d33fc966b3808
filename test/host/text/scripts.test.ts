import assert from "node:assert/strict"
import { test } from "node:test"
import { drawnBitmap } from "../../../src/host/text/font.js"
import {
  type Cell,
  layoutAt,
  layoutScreen,
  layoutTail,
  ROM_NAMES,
  romCharacter,
  type Surface,
} from "../../../src/host/text/index.js"
import type { RomName } from "../../../src/shared/roms/index.js"
import { RELEASES } from "../../support/released.js"
import { cellsOf, charactersFrom, isDrawn, readCells, readRows, surface } from "./support.js"

/** The cells of a text, and no blanks after it. */
function cells(text: string, others: Partial<Surface> = {}): readonly Cell[] {
  return layoutAt(text, { row: 0, column: 0 }, surface(80, 1, others)).runs[0]?.cells ?? []
}

function shown(text: string, drawn = "", rom: RomName = "A00"): string {
  return readCells(cells(text, { rom }), drawn, rom)
}

test("a weather line keeps its readings, after an icon of one cell", () => {
  const layout = layoutScreen(["⛅️ +12°C", "🌦 93%"], surface(8, 2))
  assert.deepEqual(readRows(layout, "⛅🌧"), ["⛅ +12ﾟC ", "🌧 93%   "])
  assert.deepEqual(layout.approximated, [])
})

test("common weather, media and status emoji have icons, and red and green lamps differ", () => {
  const common = "☀🌤⛅🌥☁🌦🌧⛈🌩🌨❄🌫💨🌙☔🌡💧🔥▶⏸⏹⏺⏯⏭⏮⏩⏪🔀🔁🔇🔉🎵🎧✅❌⚠🚨⛔🔴🟡🟢👍👎💡🔑⏰📧⬆⬇"
  for (const emoji of `${common}🌈🚪💻🖥💾♩`)
    assert.deepEqual(cells(`${emoji}\ufe0f`).map(isDrawn), [true], emoji)
  assert.notDeepEqual(cells("🔴").map(bitmapOf), cells("🟢").map(bitmapOf))
  assert.equal(shown("👍🏽❤️‍🔥➡️🦆", "👍♥"), "👍♥→*")
})

function bitmapOf(cell: Cell): unknown {
  return isDrawn(cell) ? cell.bitmap : cell
}

test("emoji that are letters keep their spelling", () => {
  assert.equal(shown("™️ 🇩🇪 🆗 1️⃣ ‼️"), "TM DE OK 1 !!")
})

test("every other emoji takes one cell, on every ROM, with or without a slot", () => {
  const spelled = /[©®‼⁉™ℹⓂ\u{1f170}-\u{1f202}]/u
  const emoji = [...charactersFrom(0xa0, 0x3299), ...charactersFrom(0x1f000, 0x1faff)].filter(
    (character) => /\p{Emoji}/u.test(character) && !spelled.test(character),
  )
  assert.ok(emoji.length > 1300)
  const endings = [
    "",
    "\ufe0f",
    "\ufe0e",
    "🏿",
    "🏻\u200d♀\ufe0f",
    "\u200d👩\u200d👧",
    "\u{e0067}\u{e0062}\u{e007f}",
  ]
  emoji.forEach((first, index) => {
    const rom = ROM_NAMES[index % ROM_NAMES.length]
    for (const ending of endings) {
      for (const freeSlots of [0, 8])
        assert.equal(cells(first + ending, { rom, freeSlots }).length, 1, first + ending)
    }
  })
})

test("a spinner, a graph of Braille dots and a bar of boxes take a cell a sign", () => {
  assert.deepEqual(cells("⠋⣿").map(bitmapOf), [
    [27, 0, 24, 0, 0, 0, 0, 0],
    [27, 0, 27, 0, 27, 0, 27, 0],
  ])
  assert.equal(readCells(cells("⣿⡀\u2800♃ 5 🏽", { freeSlots: 0 })), ":: * 5 *")
  assert.equal(shown("▰▰▱", "■□"), "■■□")
})

test("a micro sign never stands in as milli", () => {
  assert.equal(readCells(cells("5µs 5μg", { rom: "ascii", freeSlots: 0 })), "5us 5ug")
})

test("no name in colons shows, even for an emoji that is joined to a letter or struck through", () => {
  assert.equal(shown("a\u200d😀 ↮"), "a* !*")
})

const JAPANESE: [text: string, katakana: string, latin: string][] = [
  ["きょう", "ｷｮｳ", "kyou"],
  ["がっこう", "ｶﾞｯｺｳ", "gakkou"],
  ["しゃしん", "ｼｬｼﾝ", "shashin"],
  ["まっちゃ", "ﾏｯﾁｬ", "matcha"],
  ["ぱーてぃー", "ﾊﾟｰﾃｨｰ", "pa-ti-"],
  ["ジュース", "ｼﾞｭｰｽ", "ju-su"],
  ["ファイル", "ﾌｧｲﾙ", "fairu"],
  ["ｷｬｯﾄ", "ｷｬｯﾄ", "kyatto"],
  ["いすゞ こゝろ", "ｲｽｽﾞ ｺｺﾛ", "isuzu kokoro"],
  ["ゔゐ", "ｳﾞｲ", "vui"],
  ["東京タワー", "??ﾀﾜｰ", "??tawa-"],
  ["時間です", "??ﾃﾞｽ", "??desu"],
]
for (const [text, katakana, latin] of JAPANESE) {
  test(`${text} shows as ${katakana}, or as ${latin} on a ROM with no katakana`, () => {
    for (const form of [text, text.normalize("NFD")]) {
      assert.deepEqual([shown(form), shown(form, "", "A02")], [katakana, latin])
    }
  })
}

test("kana in any row keeps Chinese readings out of the others", () => {
  const expected = ["??      ", "ﾊﾚ      "]
  assert.deepEqual(readRows(layoutScreen(["東京", "はれ"], surface(8, 2))), expected)
  assert.deepEqual(readRows(layoutTail(["東京", "はれ"], surface(8, 2))), expected)
})

test("a kanji or an era that only Japan has keeps Chinese readings out too", () => {
  assert.deepEqual(
    ["東京駅", "気温 25", "佐々木", "令和6年"].map((text) => shown(text, "年")),
    ["???", "?? 25", "???", "??6年"],
  )
  assert.equal(shown("天气 天氣"), "TianQi TianQi")
  assert.equal(shown("気"), "Qi")
})

test("the signs of dates and times are drawn, and Chinese words keep their readings", () => {
  for (const date of ["2024年12月22日", "12月22日(火) 9時30分5秒", "12月 25日 金曜日"]) {
    assert.equal(shown(date, "年月日火金曜時分秒"), date)
  }
  assert.equal(readCells(cells("2024年12月22日", { freeSlots: 0 })), "2024y12m22d")
  assert.equal(shown("午前9時 午後 3時 東京", "時"), "AM9時 PM 3時 ??")
  assert.equal(shown("北 水 時間"), "Bei Shui ShiJian")
  assert.equal(shown("明月 青年 年月日", "年月日"), "MingYue QingNian 年月日")
})

test("Arabic is spelled with its alef", () => {
  assert.equal(shown("سلام ﻻ مرحبا"), "slam la mrhba")
})

test("no letter of a living script shows as a question mark", () => {
  const blocks = [
    [0xc0, 0x24f],
    [0x370, 0x7f5],
    [0x900, 0xc5a],
    [0xc60, 0xcb9],
    [0xd00, 0xf6c],
    [0x1000, 0x18aa],
    [0x1900, 0x196d],
    [0x1980, 0x19c7],
    [0x1a00, 0x1c77],
    [0x1e00, 0x1fff],
    [0x3041, 0x3096],
    [0x30a1, 0x30fc],
    [0x3105, 0x318e],
    [0xfe70, 0xfefc],
  ]
  const lost = blocks
    .flatMap(([first, last]) => charactersFrom(first, last))
    .filter((letter) => /\p{L}/u.test(letter) && cells(letter, { rom: "A02", freeSlots: 0 }).includes(0x3f))
  assert.deepEqual(lost, [])
})

test("the Cyrillic ROM shows the whole Russian alphabet with no slot", () => {
  const hex = (text: string): string =>
    Buffer.from(cells(text, { rom: "cyrillic", freeSlots: 0 }) as number[]).toString("hex")
  assert.equal(
    hex("АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ"),
    "41a042a1e045a2a3a4a5a64ba74d484fa8504354a9aa58e1abace2adae62afb0b1",
  )
  assert.equal(
    hex("абвгдеёжзийклмнопрстуфхцчшщъыьэюя"),
    "61b2b3b4e365b5b6b7b8b9babbbcbd6fbe7063bf79e478e5c0c1e6c2c3c4c5c6c7",
  )
})

test("ASCII that a ROM lacks is drawn, or has a stand-in that the ROM has", () => {
  for (const rom of ["cyrillic", "ascii"] as const) {
    assert.deepEqual(cells("\\{|}~°", { rom }).map(bitmapOf), [..."\\{|}~°"].map(drawnBitmap))
    assert.equal(readCells(cells("{a|b}▎", { rom, freeSlots: 0 })), "(aIb)I")
  }
})

test('"ascii" uses only codes that look the same on every ROM', () => {
  const used = new Set(
    charactersFrom(0x20, 0x33ff).flatMap((character) => cells(character, { rom: "ascii", freeSlots: 0 })),
  )
  const differing = [...used].filter((code) =>
    ROM_NAMES.some((rom) => romCharacter(rom, code as number) !== String.fromCharCode(code as number)),
  )
  assert.deepEqual(differing, [])
})

const UNCHANGED = [
  "Grüße, 25°C\r\nZażółć gęślą jaźń\t\\~",
  "Съешь же ещё этих мягких булок, да выпей чаю",
  "Ξεσκεπάζω την ψυχοφθόρα βδελυγμία ▁▃▅█ 5€ ≤ ½",
  "明月几时有 青年 今日 日本 周杰倫 方彈 방탄소년단",
  "Tiếng Việt, Příliš žluťoučký kůň, Árvíztűrő",
  "北京 25℃ 안녕하세요 שלום नमस्ते สวัสดี",
  "♥☀️⚠️✅🔔🔋 ™ © 🇩🇪 ← → {a|b}",
  "\x1b[1;31mred\x1b[0m\n\nA\rB",
]
for (const release of RELEASES) {
  test(`text that ${release.version} showed rightly has the same cells`, release.needed, async () => {
    const released = await release.load("host/text/index.js")
    const singles = charactersFrom(0x20, 0x52f).filter((character) =>
      /[\p{Lu}\p{Ll}\p{N}\p{P}]/u.test(character),
    )
    const texts = [...UNCHANGED, ...(singles.join("").match(/.{1,30}/g) ?? [])]
    for (const rom of ["A00", "A02", "0B"] as const) {
      for (const [freeSlots, overflow] of [
        [8, "wrap"],
        [3, "words"],
        [0, "scroll"],
      ] as const) {
        for (const text of texts) {
          const input = [text, surface(20, 4, { rom, freeSlots }), { overflow }] as const
          const [now, then] = [layoutScreen(...input), released.layoutScreen(...input)]
          assert.deepEqual(cellsOf(now).map(bitmapOf), cellsOf(then).map(bitmapOf), `${rom}: ${text}`)
          assert.equal(now.cut, then.cut)
        }
      }
    }
  })
}
