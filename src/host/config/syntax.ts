import { getNodeValue, parseTree, printParseErrorCode, visit } from "jsonc-parser"
import { printable, refuseConfig } from "./field.js"

const MAX_DEPTH = 16
const DIALECT = { allowTrailingComma: true }

const SYNTAX_PROBLEMS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: "expected a colon after the key",
  CommaExpected: "expected a comma before this",
  CloseBraceExpected: "expected a closing }",
  CloseBracketExpected: "expected a closing ]",
  EndOfFileExpected: "expected nothing after the closing }",
  UnexpectedEndOfComment: "this comment has no closing */",
  UnexpectedEndOfString: "this text has no closing quote on its line",
  UnexpectedEndOfNumber: "this number is incomplete",
  InvalidUnicode: "\\u needs four hexadecimal digits",
  InvalidEscapeCharacter: "this text has an unknown escape; write a backslash as \\\\",
  InvalidCharacter: "this text has a control character; write a tab as \\t",
}

/** Parses JSON with comments and trailing commas, and stops at the first fault. */
export function parseJsonc(text: string, source: string): unknown {
  if (text.trim() === "") refuseConfig(source, 'the file is empty. It needs at least { "module": "16x2" }.')
  checkSyntax(text, source)
  // Unlike parse(), this keeps a "__proto__" key as a key, to be refused like any other unknown one.
  return getNodeValue(parseTree(text, [], DIALECT)!)
}

function checkSyntax(text: string, source: string): void {
  const refuse = (line: number, column: number, problem: string): never =>
    refuseConfig(source, `line ${line + 1}, column ${column + 1}: ${problem}.`)
  const keyLinesByDepth: Map<string, number>[] = []
  // The parser recurses, so the depth is checked on the way down.
  const enter = (_offset: number, _length: number, line: number, column: number): void => {
    if (keyLinesByDepth.push(new Map()) > MAX_DEPTH)
      refuse(line, column, `nested more than ${MAX_DEPTH} deep`)
  }
  const leave = (): void => void keyLinesByDepth.pop()
  visit(
    text,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty(key, _offset, _length, line, column) {
        const keyLines = keyLinesByDepth.at(-1)!
        const earlier = keyLines.get(key)
        if (earlier !== undefined) {
          refuse(
            line,
            column,
            `"${printable(key)}" is already given on line ${earlier + 1}. Keep one of them`,
          )
        }
        keyLines.set(key, line)
      },
      onError(code, offset, length, line, column) {
        const found = text.slice(offset, offset + length)
        refuse(line, column, SYNTAX_PROBLEMS[printParseErrorCode(code)] ?? explainStray(found))
      },
    },
    DIALECT,
  )
}

function explainStray(found: string): string {
  if (found.startsWith("```")) return "this is a Markdown fence. Delete the lines that start with ```"
  if (/^x[\da-f]+$/i.test(found)) return `JSON has no hexadecimal numbers. Write "0${found}" in quotes`
  if (/^(NaN|Infinity)$/.test(found)) return `${found} is not a number that JSON can hold`
  if (/^(true|false)$/i.test(found)) return `write ${found.toLowerCase()} in lower case`
  return `unexpected ${printable(found)}. Keys and text go in straight double quotes ("), and comments start with //`
}
