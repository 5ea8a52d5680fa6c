import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { ESLint } from "eslint";
import ts from "typescript";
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
  ["lib/cli/probe.ts", 'import "@/bench/harness";', false],
  ["components/access/probe.ts", 'import "@/lib/contracts";', true],
  ["components/access/probe.ts", 'import "@/lib/engine";', false],
  ["components/kit/probe.ts", 'import "@/components/access/keys/keys-page";', false],
  ["app/probe.ts", 'import "@/lib/server/runtime";', false],
])("in %s, the linter allows %s: %s", async (filePath, source, isAllowed) => {
  const [{ messages }] = await eslint.lintText(source, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(isAllowed ? [] : ["import-x/no-restricted-paths"]);
});

// The linter's rule against cycles passes over `import type`.
test("no files import each other in a circle, not even for a type", () => {
  const files = ["lib", "components"]
    .flatMap((root) => readdirSync(path.join(PACKAGE_ROOT, root), { recursive: true }).map((file) => `${root}/${file}`))
    .filter((file) => /\.tsx?$/.test(file) && !/\.test\.ts$|^lib\/(testing|platform\/generated)\//.test(file));
  const known = new Set(files);
  const importsOf = (file) =>
    ts.preProcessFile(readFileSync(path.join(PACKAGE_ROOT, file), "utf8")).importedFiles.flatMap(({ fileName }) => {
      const base = fileName.startsWith(".") ? path.join(path.dirname(file), fileName) : fileName.replace("@/", "");
      return ["", ".ts", ".tsx", "/index.ts"].map((ending) => base + ending).find((each) => known.has(each)) ?? [];
    });

  const cycles = [];
  const seen = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(" > "));
    if (seen.has(file)) return;
    seen.add(file);
    for (const next of importsOf(file)) visit(next, [...trail, file]);
  }
  for (const file of files) visit(file, []);
  expect(importsOf("lib/engine/reading/node.ts")).toContain("lib/engine/reading/finder.ts");
  expect(cycles).toEqual([]);
});
