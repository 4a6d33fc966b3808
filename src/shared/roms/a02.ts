import { ASCII_LOOK_ALIKES } from "./ascii-look-alikes.js"

/** ROM A02, European. Model-read from the HD44780U datasheet. */
export const A02_TABLE =
  " 10▶► 11◀◄ 12“ 13” 14⏫ 15⏬ 16● 17↲↵ 18↑ 19↓ 1A→ 1B← 1C≤ 1D≥ 1E▲ 1F▼" +
  " 7C│∣ 7F⌂" +
  " 80Б 81Д 82Ж 83З 84И 85Й 86Л 87ПΠ 88У 89Ц 8AЧ 8BШ 8CЩ 8DЪ 8EЫ 8FЭ" +
  " 90α 91♪ 92ΓГ 93π 94Σ∑ 95σ 96♬ 97τ 98🔔 99Θθ 9AΩ\u2126 9Bδ 9C∞ 9D♥❤ 9Eε 9F∩" +
  " A0‖⏸ A1¡ A2¢ A3£ A4¤ A5¥ A6¦ A7§ A8ƒ A9© AAª AB« ACЮ ADЯ AE® AF‘" +
  " B0°˚ B1± B2² B3³ B4₧ B5µμ B6¶ B7·•∙⋅ B8ω B9¹ BAº BB» BC¼ BD½ BE¾ BF¿" +
  " C0À C1Á C2Â C3Ã C4Ä C5Å C6Æ C7Ç C8È C9É CAÊ CBËЁ CCÌ CDÍ CEÎ CFÏЇΪ" +
  " D0ÐĐ D1Ñ D2Ò D3Ó D4Ô D5Õ D6Ö D7× D8ØΦФ D9Ù DAÚ DBÛ DCÜ DDÝ DEÞ DFß" +
  " E0à E1á E2â E3ã E4ä E5å E6æ E7ç E8è E9é EAê EBëё ECì EDí EEî EFïї" +
  " F0ð F1ñ F2ò F3óό F4ô F5õ F6ö F7÷ F8øφ F9ù FAú FBû FCü FDý FEþ FFÿ" +
  ASCII_LOOK_ALIKES
