/** Keys, live values and a backlight. */
export const PANEL = {
  module: "16x2",
  pins: { backlight: 15, keys: { up: 10, down: 11, enter: 12, menu: 14 } },
  screens: [{ rows: ["Hall {value temp 4}C", "Door {value front.door 6}"] }],
}
export const LARGE = { module: "40x4", pins: { e2: 22 } }
export const BACKPACK = { module: "16x2", backpack: "pcf8574" }
