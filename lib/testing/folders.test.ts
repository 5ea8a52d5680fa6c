import { ESLint } from "eslint";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "@/lib/platform/package-info";

const eslint = new ESLint({ cwd: PACKAGE_ROOT, ruleFilter: ({ ruleId }) => ruleId.includes("no-restricted") });

test.each([
  ["lib/audit/probe.ts", 'import "@/lib/config";', true],
  ["lib/config/probe.ts", 'import "@/lib/audit";', false],
  ["lib/seals/probe.ts", 'import type { Configured } from "@/lib/config";', false],
  ["lib/gateway/probe.ts", 'await import("@/lib/doors");', false],
  ["lib/engine/probe.ts", 'import "@/lib/platform";', false],
  ["lib/cli/probe.ts", 'import "@/lib/testing/postgres";', false],
  ["components/access/probe.ts", 'import "@/lib/contracts";', true],
  ["components/access/probe.ts", 'import "@/lib/engine";', false],
  ["components/kit/probe.ts", 'import "@/components/access/keys/keys-page";', false],
  ["app/probe.ts", 'import "@/lib/server/runtime";', false],
])("in %s, the linter allows %s: %s", async (filePath, source, isAllowed) => {
  const [{ messages }] = await eslint.lintText(source, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(isAllowed ? [] : ["import-x/no-restricted-paths"]);
});
