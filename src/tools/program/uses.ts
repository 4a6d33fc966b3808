import type * as ts from "typescript"
import { toolchain } from "../image/compiler.js"
import type { Project } from "./project.js"

/** What a program mentions. The build adds shapes, pins and settings for that alone. */
export interface Uses {
  /** The text of its string and template literals. */
  strings: Set<string>
  /** Its identifiers, and the names of properties. */
  names: Set<string>
  /** The properties that it takes by destructuring. */
  destructured: Set<string>
  /** Some call of `startLcd` gives no pins and no backpack, and so takes them from devicescript.json. */
  needsConfig: boolean
}

const WIRING_OPTIONS = ["pins", "backpack"]

export function usesOf(project: Project): Uses {
  const { typescript } = toolchain()
  const strings = new Set<string>()
  const names = new Set<string>()
  const destructured = new Set<string>()
  const startNames = new Set(["startLcd"])
  const calls: ts.CallExpression[] = []
  let hasWiring = false
  const visit = (node: ts.Node): void => {
    if (typescript.isIdentifier(node)) names.add(node.text)
    else if (typescript.isStringLiteral(node) || typescript.isTemplateLiteralToken(node))
      strings.add(node.text)
    else if (typescript.isCallExpression(node)) calls.push(node)
    else if (typescript.isBindingElement(node)) {
      const name = node.propertyName ?? node.name
      if (typescript.isIdentifier(name)) destructured.add(name.text)
    } else if (typescript.isImportSpecifier(node) || typescript.isExportSpecifier(node)) {
      if (node.propertyName?.text === "startLcd") startNames.add(node.name.text)
    } else if (typescript.isObjectLiteralExpression(node)) hasWiring ||= node.properties.some(isWiring)
    else if (typescript.isPropertyAccessExpression(node)) hasWiring ||= isWiring(node)
    typescript.forEachChild(node, visit)
  }
  for (const { name, text } of project.filter(({ name }) => !name.endsWith(".json")))
    visit(typescript.createSourceFile(name, text, typescript.ScriptTarget.ES2022))

  const startsFromConfig = ({ expression, arguments: [options] }: ts.CallExpression): boolean => {
    const callee = typescript.isPropertyAccessExpression(expression) ? expression.name : expression
    if (!typescript.isIdentifier(callee) || !startNames.has(callee.text)) return false
    if (!options) return true
    return (
      typescript.isObjectLiteralExpression(options) &&
      options.properties.every((it) => it.name && !isWiring(it))
    )
  }
  // Options that are made elsewhere have their wiring, if the program has any.
  return {
    strings,
    names,
    destructured,
    needsConfig: hasWiring ? calls.some(startsFromConfig) : names.has("startLcd"),
  }
}

function isWiring({ name }: { name?: ts.Node }): boolean {
  return name !== undefined && "text" in name && WIRING_OPTIONS.includes(name.text as string)
}

/** The drivers of @devicescript/drivers whose chips the simulator has. */
const SENSORS = ["SHT30", "SHTC3", "AHT20"] as const

export type SensorName = (typeof SENSORS)[number]

export function sensorsOf({ names }: Uses): SensorName[] {
  return SENSORS.filter((sensor) => names.has(`start${sensor}`))
}
