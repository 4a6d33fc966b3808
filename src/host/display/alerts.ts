import { AlertLight, Op } from "../../shared/protocol.js"
import type { Layout, LayoutOptions, Surface } from "../text/index.js"
import { checkCapability, type DisplayInfo } from "./description.js"
import { operation, timeLeft } from "./operations.js"
import { Picture, type TextResult } from "./picture.js"
import { wholeScreen } from "./scripts.js"

export interface AlertOptions extends LayoutOptions {
  /** How long it covers the screen. Default: 5000. */
  forMs?: number
  /** Lights or flashes the backlight meanwhile. Default: it stays as it is. */
  backlight?: keyof typeof ALERT_LIGHTS
}

export const ALERT_LIGHTS = { on: AlertLight.On, flash: AlertLight.Flash }

/** Throws an "unsupported" error that says why, if the display cannot show alerts. */
export function checkAlerts(info: DisplayInfo): void {
  checkCapability(info, "alerts", "show alerts")
}

/** An alert is a picture of its own, with all the slots that the user's glyphs leave. */
export function raiseAlert(
  beneath: Picture,
  layOut: (surface: Surface) => Layout,
  untilMs: number,
  light: AlertLight,
): TextResult {
  const alert = new Picture(beneath.shape)
  alert.glyphs = beneath.glyphs
  const result = alert.fill(layOut)
  beneath.set("set alert", (nowMs) =>
    nowMs < untilMs
      ? [operation(Op.Alert, ...timeLeft(untilMs, nowMs), light), ...wholeScreen(alert)]
      : [operation(Op.Dismiss)],
  )
  return result
}

export function dismissAlert(beneath: Picture): void {
  beneath.set("set alert", () => [operation(Op.Dismiss)])
}
