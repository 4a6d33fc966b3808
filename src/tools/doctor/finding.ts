export interface Finding {
  subject: "configuration" | "port" | "runtime" | "firmware" | "saved screen" | "wiring"
  verdict: "ok" | "note" | "fault"
  message: string
}
