import { ASCII_LOOK_ALIKES } from "./ascii-look-alikes.js"

/** ROM 0B of the ST7066U, Western European and Greek. Model-read from its datasheet. */
export const ST7066U_0B_TABLE =
  " 10± 11≡ 12⎲ 13⎳ 14⎛ 15⎝ 16⎞ 17⎠ 18⎰ 19⎱ 1A≈ 1B∫ 1C₌ 1D˷ 1E² 1F³" +
  " 60‘" +
  " 7C│∣ 7F⌂" +
  " 80Ç 81ü 82é 83â 84ä 85à 86å 87ç 88ê 89ëё 8Aè 8Bïї 8Cî 8Dì 8EÄ 8FÅ" +
  " 90É 91æ 92Æ 93ô 94ö 95ò 96û 97ù 98ÿ 99Ö 9AÜ 9Bñ 9CÑ 9Dª 9Eº 9F¿" +
  " A0á A1í A2óό A3ú A4¢ A5£ A6¥ A7₧ A8ƒ A9¡ AAÃ ABã ACÕ ADõ AEØ AFø" +
  " B0˙ B1¨ B2°˚ B4´ B5½ B6¼ B7× B8÷ B9≤ BA≥ BB« BC» BD≠ BE√ BF‾¯" +
  " C0⌠ C1⌡ C2∞ C3◸ C4↲↵ C5↑ C6↓ C7→ C8← C9┌ CA┐ CB└ CC┘ CD·•∙⋅ CE® CF©" +
  " D0™ D1† D2§ D3¶ D4ΓГ D5Δ∆ D6Θ D7Λ D8Ξ D9ΠП DAΣ∑ DBΥ DCΦФ DDΨ DEΩ\u2126 DFα" +
  " E0βß E1γ E2δ E3ε E4ζ E5η E6θ E7ι E8κкĸ E9λ EAμµ EBν ECξ EDπ EEρ EFσ" +
  " F0τ F1υ F2χ F3ψ F4ω F5▼ F6▶► F7◀◄ F8𝐑 F9↤ FA𝐅 FB⇥ FC☐ FD━ FE🅂 FF🄿" +
  ASCII_LOOK_ALIKES
