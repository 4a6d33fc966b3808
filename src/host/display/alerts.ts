import { BLANK } from "../../shared/geometry.js"
import { AlertLight, Op } from "../../shared/protocol.js"
import type { Layout, LayoutOptions, Surface } from "../text/index.js"
import { checkCapability, type DisplayInfo } from "./description.js"
import type { Mirror } from "./mirror.js"
import { type EncodedOp, isOp, operation, timeLeft } from "./operations.js"
import { type Alert, Picture, type TextResult } from "./picture.js"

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
  const picture = new Picture(beneath.shape)
  picture.glyphs = beneath.glyphs
  const result = picture.fill(layOut)
  beneath.setAlert({ picture, untilMs, light })
  return result
}

/** With no alert, or one whose time is up, they end any that shows. */
export function alertOperations(alert: Alert | undefined, beneath: Mirror, nowMs: number): EncodedOp[] {
  if (!alert || alert.untilMs <= nowMs) return [operation(Op.Dismiss)]
  const { picture, untilMs, light } = alert
  return [
    operation(Op.Alert, ...timeLeft(untilMs, nowMs), light),
    ...beneath.scriptFor(picture).flatMap(withoutBlanks),
  ]
}

/** An alert starts blank, and one that fits a single packet appears all at once. */
function withoutBlanks(encoded: EncodedOp): EncodedOp[] {
  if (!isOp(encoded, Op.Patch)) return [encoded]
  const [, , row, column, ...codes] = encoded
  const isInk = (code: number): boolean => code !== BLANK
  const [first, last] = [codes.findIndex(isInk), codes.findLastIndex(isInk)]
  return first < 0 ? [] : [operation(Op.Patch, row, column + first, ...codes.slice(first, last + 1))]
}
