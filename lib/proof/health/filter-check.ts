import type { HookEvent } from "@/lib/contracts/audit";
import type { FilterCheck, FilterWarning } from "@/lib/contracts/hooks";
import { absenceTest, inputPathsIn, type Path } from "@/lib/engine/cel/absent-fields";
import { parseSyntax } from "@/lib/engine/cel/syntax";
import { checkFilter } from "@/lib/engine/check-hook";
import { toolContext } from "@/lib/engine/filter";
import { readingOf } from "@/lib/gateway/schemas";
import { isRequired, mayHave } from "@/lib/gateway/schemas/fields";
import type { CatalogTool } from "@/lib/gateway/types";
import { reachOf } from "./every-tool";
import { listOf } from "./scope";

/** All that the filter editor shows. */
export function reviewFilter(
  source: string,
  event: HookEvent,
  tools: readonly CatalogTool[],
  projects: readonly string[],
): FilterCheck {
  const found = checkFilter(source, event, tools);
  if (found.error) return { ...found, matches_every_tool: false, matches_every_tool_in: [], warnings: [] };
  const undecided = new Set(found.tools.flatMap(({ name, match }) => (match === "depends" ? name : [])));
  const exposed = tools.filter(({ name }) => undecided.has(name));
  return {
    ...found,
    ...reachOf(source, event, tools, projects),
    warnings: exposed.length > 0 ? unguardedFields(source, event, exposed) : [],
  };
}

/** The input fields without which the filter fails, and the tools that can be called without them. */
function unguardedFields(source: string, event: HookEvent, tools: readonly CatalogTool[]): FilterWarning[] {
  const { root } = parseSyntax(source);
  const failsWithout = absenceTest(root);
  const steps = inputPathsIn(root).flatMap((path) => path.map((_key, depth) => path.slice(0, depth + 1)));
  const fields = new Map(steps.map((path) => [JSON.stringify(path), path]));
  return [...fields.values()].flatMap((path) => {
    const names = { lacks: [] as string[], may_omit: [] as string[] };
    for (const tool of tools) {
      const schema = readingOf(tool.definition).root;
      // Where its parent is missing, that is the thing to say.
      if (isRequired(schema, path) || !mayHave(schema, path.slice(0, -1))) continue;
      if (failsWithout(["input", ...path], toolContext(tool)))
        names[mayHave(schema, path) ? "may_omit" : "lacks"].push(tool.name);
    }
    return (["lacks", "may_omit"] as const).flatMap((kind) =>
      names[kind].length > 0 ? warningOf(kind, path, names[kind], event) : [],
    );
  });
}

function guardFor(path: Path): string {
  const isName = (key: string) => /^[A-Za-z_]\w*$/.test(key);
  const spell = (keys: Path) =>
    `ctx.input${keys.map((key) => (isName(key) ? `.${key}` : `[${JSON.stringify(key)}]`)).join("")}`;
  const last = path.at(-1) ?? "";
  return isName(last) ? `has(${spell(path)})` : `${JSON.stringify(last)} in ${spell(path.slice(0, -1))}`;
}

function warningOf(kind: FilterWarning["kind"], path: Path, tools: string[], event: HookEvent): FilterWarning {
  const field = path.join(".");
  const fact = kind === "may_omit" ? "may omit the" : `${tools.length === 1 ? "has" : "have"} no`;
  const refuses = event === "post_tool_use" ? "withholds the result after the tool has run" : "denies the call";
  const effect = `Without it the filter fails, which ${refuses}. Test for it with ${guardFor(path)}`;
  return { kind, field, tools, message: `${listOf(tools)} ${fact} input field "${field}". ${effect}` };
}
