import { ASCII_LOOK_ALIKES } from "./ascii-look-alikes.js"

/**
 * The English and Russian ROM of Winstar's and many other modules. Model-read from Marlin's font of it, and compared
 * with Marlin's table of its letters. It has no capital soft sign, for which b is the custom.
 */
export const CYRILLIC_TABLE =
  " 5C¢ 62Ь 7E↲↵" +
  " A0Б A1ГΓ A2ЁË A3Ж A4З A5И A6Й A7Л A8ПΠ A9У AAФΦ ABЧ ACШ ADЪ AEЫ AFЭ" +
  " B0Ю B1Я B2б B3в B4г B5ёë B6ж B7з B8и B9й BAкκĸ BBл BCм BDн BEп BFт" +
  " C0ч C1ш C2ъ C3ы C4ь C5э C6ю C7я C8« C9» CA„ CB” CC№ CD¿ CEƒ CF£" +
  " D5× D9↑ DA↓ DF·•∙⋅" +
  " E0Д E1Ц E2Щ E3д E4ф E5ц E6щ E7´ E8¨ EAé EBç ECĳ ED🔔 EF○" +
  " F0¼ F1⅓ F2½ F3¾ FD§ FE¶ FF█" +
  ASCII_LOOK_ALIKES
