/** The arguments of DeviceScript's `setMode`. */
export enum PinMode {
  Input = 1,
  Low = 2,
  PulledUp = 17,
  High = 18,
  PulledDown = 33,
}

export const STAND_IN_DUTY_STEPS = 1024
