import { closest, distance } from "fastest-levenshtein"
import { LcdError } from "../errors.js"
import { readNumber } from "../text/numbers.js"

const QUOTED_CHARACTERS = 40

export function refuseConfig(...parts: string[]): never {
  throw new LcdError("bad-config", parts.filter(Boolean).join(": "))
}

/** A value from a configuration, with the place that a message about it must name. */
export class Field {
  constructor(
    readonly value: unknown,
    private readonly source: string,
    readonly path: string = "",
  ) {}

  get given(): boolean {
    return this.value !== undefined
  }

  get isObject(): boolean {
    return typeof this.value === "object" && this.value !== null && !Array.isArray(this.value)
  }

  /** Text as it is compared with names: lower case, trimmed, and with full-width letters made plain. */
  get folded(): string | undefined {
    return typeof this.value === "string" ? fold(this.value) : undefined
  }

  fail(problem: string): never {
    refuseConfig(this.source, this.path, problem)
  }

  expected(what: string): never {
    this.fail(this.given ? `expected ${what}, not ${describe(this.value)}.` : `missing. Give ${what}.`)
  }

  /** Refuses a name. It offers no guess, since a similar name can be other hardware with other wiring. */
  unknown(kind: string, choices: readonly string[], reason?: string): never {
    const listed = `Choices: ${choices.join(", ")}.`
    if (!this.given) this.fail(`missing. ${listed}`)
    if (typeof this.value !== "string")
      this.fail(`expected a name in quotes, not ${describe(this.value)}. ${listed}`)
    this.fail(`${describe(this.value)} is not a known ${kind}. ${reason ? `${reason} ` : ""}${listed}`)
  }

  /** A field for each of the keys, given or not. An absent object reads as an empty one. */
  object<Key extends string>(keys: readonly Key[]): Record<Key, Field> {
    if (this.given && !this.isObject) this.expected(`an object with the keys ${keys.join(", ")}`)
    const members = new Map(Object.entries(this.value ?? {}))
    for (const key of members.keys()) {
      if (!keys.includes(key as Key)) {
        this.member(printable(key) || '""').fail(
          `unknown key. ${suggestion(key, keys)}Keys here: ${keys.join(", ")}.`,
        )
      }
    }
    const fields = keys.map((key) => [key, this.member(key, members.get(key))])
    return Object.fromEntries(fields) as Record<Key, Field>
  }

  /** The members of an object whose keys the user chooses. */
  members(what: string): [key: string, field: Field][] {
    if (!this.isObject) this.expected(what)
    return Object.entries(this.value!).map(([key, value]) => [
      key,
      this.member(printable(key) || '""', value),
    ])
  }

  list(what: string): Field[] {
    if (!Array.isArray(this.value)) this.expected(what)
    return Array.from(this.value, (item, index) => new Field(item, this.source, `${this.path}[${index}]`))
  }

  text(): string {
    return typeof this.value === "string" ? this.value : this.expected("text in quotes")
  }

  boolean(fallback: boolean): boolean {
    if (!this.given) return fallback
    return typeof this.value === "boolean" ? this.value : this.expected("true or false")
  }

  /** Also takes a number in quotes, as templates and spreadsheets write it. */
  number(what: string, accepts: (value: number) => boolean): number {
    const value = typeof this.value === "string" ? readNumber(this.value) : this.value
    return typeof value === "number" && accepts(value) ? value : this.expected(what)
  }

  whole(least: number, most: number): number {
    const accepts = (value: number): boolean => Number.isInteger(value) && value >= least && value <= most
    return this.number(`a whole number from ${least} to ${most}`, accepts)
  }

  /** One of the choices, in any letter case. */
  choice<const Choice extends string>(kind: string, choices: readonly Choice[]): Choice {
    const wanted = this.folded
    return choices.find((choice) => choice.toLowerCase() === wanted) ?? this.unknown(kind, choices)
  }

  private member(key: string, value?: unknown): Field {
    return new Field(value, this.source, this.path ? `${this.path}.${key}` : key)
  }
}

/** Short, and safe to print on a terminal. */
export function printable(text: string): string {
  const cut = text.length > QUOTED_CHARACTERS ? `${text.slice(0, QUOTED_CHARACTERS)}…` : text
  return cut.replace(
    /(?! )[\p{C}\p{Z}]/gu,
    (hidden) => `<U+${hidden.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}>`,
  )
}

function fold(text: string): string {
  return text.normalize("NFKC").trim().toLowerCase()
}

function describe(value: unknown): string {
  if (typeof value === "string") return `"${printable(value)}"`
  if (Array.isArray(value)) return "a list"
  return typeof value === "object" && value !== null ? "an object" : String(value)
}

function suggestion(written: string, choices: readonly string[]): string {
  const wanted = fold(written.slice(0, QUOTED_CHARACTERS))
  const lowered = choices.map((choice) => choice.toLowerCase())
  const nearest = closest(wanted, lowered)
  const isTypo = distance(wanted, nearest) <= Math.ceil(Math.max(wanted.length, nearest.length) / 3)
  const sharesStart = (choice: string): boolean => wanted.startsWith(choice) || choice.startsWith(wanted)
  const index = isTypo ? lowered.indexOf(nearest) : lowered.findIndex(sharesStart)
  return wanted && index >= 0 ? `Did you mean "${choices[index]}"? ` : ""
}
