import js from "@eslint/js"
import typescript from "typescript-eslint"

export default typescript.config(
  { ignores: ["dist", "**/.devicescript", "**/*.generated.ts"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ["src/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      eqeqeq: "error",
    },
  },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/firmware/**"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  ...layers({
    shared: ["firmware", "host", "sim", "bridges", "cli"],
    firmware: ["host", "sim", "bridges", "cli"],
    host: ["firmware", "sim", "bridges", "cli"],
    sim: ["firmware", "bridges", "cli"],
    bridges: ["firmware", "sim", "cli"],
  }),
)

/** Imports point one way; docs/architecture.md says why. */
function layers(forbidden) {
  return Object.entries(forbidden).map(([layer, others]) => ({
    files: [`src/${layer}/**/*.ts`],
    rules: {
      "no-restricted-imports": ["error", { patterns: [{ regex: `^(\\.\\./)+(${others.join("|")})/` }] }],
    },
  }))
}
