import js from "@eslint/js";
import { createTypeScriptImportResolver } from "eslint-import-resolver-typescript";
import { importX } from "eslint-plugin-import-x";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

const TESTS = ["**/*.test.ts", "lib/testing/**", "e2e/**"];

/** Limits what `files` may import from `lib`: `only` these folders, or anything `except` those. */
function layer(files, { only, except }, ignores = []) {
  const folders = only ? `(?!(${only.join("|")})(/|$))` : `(${except.join("|")})(/|$)`;
  const outside = files.some((glob) => glob.startsWith("lib/")) ? "|^@/(app|components)/" : "";
  const patterns = [
    { regex: `^@/lib/${folders}${outside}`, message: "Imports run one way: see docs/architecture.md." },
    { regex: "^\\.\\./", message: "Import from another folder with @/." },
  ];
  return { files, ignores: [...TESTS, ...ignores], rules: { "no-restricted-imports": ["error", { patterns }] } };
}

export default defineConfig(
  globalIgnores([".next", "dist", ".gatehouse", "lib/platform/generated", "next-env.d.ts", "test-results"]),
  js.configs.recommended,
  tseslint.configs.strict,
  {
    plugins: { "import-x": importX },
    languageOptions: { globals: { process: "readonly", console: "readonly", setTimeout: "readonly", URL: "readonly" } },
    settings: {
      "import-x/extensions": [".ts", ".tsx"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts", ".tsx"] },
      "import-x/resolver-next": [createTypeScriptImportResolver()],
    },
    rules: {
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
      eqeqeq: "error",
    },
  },
  { files: ["app/**", "components/**"], ...reactHooks.configs.flat.recommended },
  layer(["lib/**"], { except: ["http", "cli", "testing"] }),
  layer(["lib/http/**"], { except: ["cli", "testing"] }),
  layer(["lib/cli/**"], { except: ["testing"] }),
  layer(["lib/engine/**"], { only: ["engine", "contracts"] }),
  layer(["lib/platform/**"], { only: ["platform", "contracts"] }),
  // The kit ships with its declarations, which cannot resolve the alias.
  {
    files: ["lib/sdk/**"],
    ignores: TESTS,
    rules: { "no-restricted-imports": ["error", { patterns: [{ regex: "^(@/|next|@prisma|\\.\\./\\.\\./)" }] }] },
  },
  layer(["lib/contracts/**", "lib/api-client.ts"], { only: ["contracts"] }),
  layer(["components/**"], { only: ["contracts", "api-client"] }),
);
