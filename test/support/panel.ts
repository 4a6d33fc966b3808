/** Values, keys and a sleeping backlight in one configuration, since each further one costs a compilation. */
export const PANEL = {
  module: "20x4",
  pins: { backlight: 15, button: 12, keys: { up: 10, down: 11 } },
  backlightSleep: { seconds: 10, level: 0.25 },
  screens: [
    { rows: ["Hall {value temp 4}°C", "Door {value door 6}", "up {uptime}"], seconds: 0 },
    {
      rows: ["Åse {value temp 6}", { text: "Wind {value wind 3} km/h, and rain later", marquee: true }],
      seconds: 2,
    },
  ],
}
