import js from "@eslint/js"
import typescript from "typescript-eslint"
import { importRules } from "./eslint.imports.js"

export default typescript.config(
  { ignores: ["dist", ".test-run-*", "**/.devicescript", "**/*.generated.ts"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ["scripts/*.js"], languageOptions: { globals: { console: "readonly", process: "readonly" } } },
  {
    // What `node --require` loads.
    files: ["**/*.cjs"],
    languageOptions: { sourceType: "commonjs", globals: { process: "readonly" } },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
  {
    files: ["src/**/*.ts"],
    plugins: { imports: { rules: importRules } },
    rules: {
      "imports/layers": "error",
      "imports/no-cycle": "error",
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
)
