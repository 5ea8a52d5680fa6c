import { readdirSync } from "node:fs";
import js from "@eslint/js";
import { createTypeScriptImportResolver } from "eslint-import-resolver-typescript";
import { importX } from "eslint-plugin-import-x";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

const TESTS = ["**/*.test.ts", "lib/testing/**", "e2e/**"];

/** The folders of `lib`. Each imports only from the rows below its own. */
const ROWS = [
  ["testing"],
  ["cli"],
  ["server"],
  ["automations"],
  ["proof"],
  ["doors"],
  ["gateway"],
  ["hooks"],
  ["identity"],
  ["audit"],
  ["config"],
  ["seals"],
  ["engine", "platform"],
  ["contracts", "sdk"],
];

const unplaced = readdirSync(new URL("lib", import.meta.url)).filter(
  (name) => !/^\./.test(name) && !ROWS.flat().includes(name),
);
if (unplaced.length > 0) throw new Error(`Give lib/${unplaced[0]} a row in eslint.config.js`);

/** `target` may import nothing from `from` but the entries `except`. */
const zone = (target, from, except = []) => ({
  target,
  from,
  except,
  message: "Imports run one way: see docs/architecture.md.",
});

const ZONES = [
  ...ROWS.flatMap((row, index) =>
    row.map((name) => zone(`lib/${name}`, "lib", [name, ...ROWS.slice(index + 1).flat()])),
  ),
  zone("lib", "components"),
  zone(["lib", "components"], "app"),
  ...["bench", "e2e"].map((from) => zone(["lib", "components", "app"], from)),
  zone("app", "lib", ["contracts", "server/bridge.ts"]),
  zone("components", "lib", ["contracts"]),
  zone("components/kit", "components", ["kit"]),
];

const refusing = (regex, message) => ({ "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] });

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
  {
    files: ["app/**", "components/**", "lib/**"],
    ignores: TESTS,
    rules: {
      "no-restricted-syntax": [
        "error",
        { selector: "TSImportType", message: "Use `import type`, whose direction is checked." },
      ],
      "import-x/no-restricted-paths": ["error", { basePath: import.meta.dirname, zones: ZONES }],
      ...refusing("^\\.\\./", "Import from another folder with @/."),
    },
  },
  {
    files: ["lib/sdk/**"],
    ignores: TESTS,
    rules: refusing(
      "^(@/|next|@prisma|\\.\\./\\.\\./)",
      "The SDK ships by itself, and its declarations cannot resolve @/.",
    ),
  },
);
