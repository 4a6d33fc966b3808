import { ASCII_LOOK_ALIKES } from "./ascii-look-alikes.js"

/** ROM A00, English and Japanese. Model-read from the HD44780U datasheet. */
export const A00_TABLE =
  " 5C¥" +
  " 7C│∣ 7E→ 7F←" +
  " A1｡。 A2｢「 A3｣」 A4､、 A5･・·•∙⋅ A6ｦヲ A7ｧァ A8ｨィ" +
  " A9ｩゥ AAｪェ ABｫォ ACｬャ ADｭュ AEｮョ AFｯッ" +
  " B0ｰー B1ｱア B2ｲイ B3ｳウ B4ｴエ B5ｵオ B6ｶカ B7ｷキ" +
  " B8ｸク B9ｹケ BAｺコ BBｻサ BCｼシ BDｽス BEｾセ BFｿソ" +
  " C0ﾀタ C1ﾁチ C2ﾂツ C3ﾃテ C4ﾄト C5ﾅナ C6ﾆニ C7ﾇヌ" +
  " C8ﾈネ C9ﾉノ CAﾊハ CBﾋヒ CCﾌフ CDﾍヘ CEﾎホ CFﾏマ" +
  " D0ﾐミ D1ﾑム D2ﾒメ D3ﾓモ D4ﾔヤ D5ﾕユ D6ﾖヨ D7ﾗラ" +
  " D8ﾘリ D9ﾙル DAﾚレ DBﾛロ DCﾜワ DDﾝン DEﾞ゛ DFﾟ゜°˚" +
  " E0α E1ä E2βß E3ε E4μµ E5σ E6ρ E8√" +
  " EBˣ EC¢ EDⱠ£ EEñ EFö" +
  " F2θϴ F3∞ F4Ω\u2126 F5ü F6Σ∑ F7π FA千 FB万" +
  " FC円 FD÷ FF█" +
  ASCII_LOOK_ALIKES
