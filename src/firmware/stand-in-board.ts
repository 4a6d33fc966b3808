import * as ds from "@devicescript/core"
import "./stand-in-i2c.js"
import "./stand-in-pins.js"

// What a user's program expects of a board, beyond the stock firmware's needs, in the WebAssembly VM.

/**
 * The runtime's pins by name, which is what `pins` of every @dsboard module is.
 * @devsNative GPIO
 */
declare const GPIO: Record<string, ds.PinBase>

/** @devsNative GPIO.prototype */
declare const PIN_METHODS: ds.IOPin

const READ_INPUTS_MS = 10

export function namePin(name: string, gpio: number): void {
  GPIO[name] = ds.gpio(gpio)
}

/** For a program that works pins itself: they get `mode`, `write`, `subscribe`, and a `value` that follows the line. */
export function completePins(): void {
  const barePin = ds.gpio
  const pins: ds.IOPin[] = []
  const complete = (pin: ds.IOPin): ds.IOPin => {
    const { setMode } = pin
    pin.mode = ds.GPIOMode.Off
    pin.setMode = (mode) => setMode((pin.mode = mode))
    Object.setPrototypeOf(pin, PIN_METHODS)
    return pin
  }
  ;(ds as unknown as { gpio(gpio: number): ds.IOPin }).gpio = (gpio) =>
    pins[gpio] || (pins[gpio] = complete(barePin(gpio)))
  setInterval(() => {
    for (const pin of pins)
      if (pin && (pin.mode & ds.GPIOMode.BaseModeMask) === ds.GPIOMode.Input) pin.setMode(pin.mode)
  }, READ_INPUTS_MS)
}

/** The stock drivers leave the I²C bus alone in a simulator. */
export function passForHardware(): void {
  ;(ds as unknown as { isSimulator(): boolean }).isSimulator = () => false
}
