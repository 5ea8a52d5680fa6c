import { setImmediate as nextTurn } from "node:timers/promises";
import type { HookEvent } from "@/lib/contracts/audit";
import type { HookStats, HookWarning } from "@/lib/contracts/proof/hook-health";
import { byRunningOrder, type Hook } from "@/lib/contracts/hooks";
import type { CatalogTool } from "@/lib/gateway/types";
import { hiddenHook, hiddenRules } from "./hidden";
import { unknownFields } from "./input-fields";
import { guardOf, listOf, scopeOf, type Scope } from "./scope";

const calls = (count: number) => `${count.toLocaleString("en-US")} ${count === 1 ? "call" : "calls"}`;

/** What is wrong with the hooks, going by the tools alone. */
export async function policyWarnings(
  hooks: Iterable<Hook>,
  tools: readonly CatalogTool[],
  projects: readonly string[],
): Promise<HookWarning[]> {
  const scopes: Scope[] = [];
  const warnings: HookWarning[] = [];
  for (const hook of [...hooks].filter(({ enabled }) => enabled).sort(byRunningOrder)) {
    scopes.push(scopeOf(hook, tools));
    await nextTurn();
  }
  for (const scope of scopes) {
    const add = (kind: HookWarning["kind"], messages: string[]) =>
      warnings.push(...messages.map((message) => ({ kind, hook: scope.hook.name, message })));
    add("no_tool", tools.length > 0 ? withoutTools(scope) : []);
    add("hidden", [...hiddenHook(scope, scopes), ...hiddenRules(scope)]);
    add("unknown_field", unknownFields(scope));
    await nextTurn();
  }
  return [...uncoveredTools(scopes, tools, projects), ...warnings];
}

function withoutTools({ tools, rules }: Scope): string[] {
  if (tools.size === 0) return ["The filter matches no tool"];
  const idle = rules.filter((rule) => rule.tools.size === 0).map(({ number }) => number);
  if (idle.length === 0) return [];
  return [idle.length === 1 ? `Rule ${listOf(idle)} matches no tool` : `Rules ${listOf(idle)} match no tool`];
}

/** Only a hook that can stop the call covers a tool: not one in shadow mode, and not one that runs afterwards. */
function uncoveredTools(scopes: Scope[], tools: readonly CatalogTool[], projects: readonly string[]): HookWarning[] {
  const guards = scopes.filter(({ hook }) => hook.mode === "enforce" && hook.event !== "post_tool_use");
  const byPlace = new Map<string, string[]>();
  for (const tool of tools) {
    if (!tool.enabled || tool.problem || !["DESTRUCTIVE", "DANGEROUS"].includes(tool.classification)) continue;
    const covered = guards.filter((guard) => guardOf(guard, tool) !== "never").map(({ hook }) => hook.project);
    const open = covered.includes(null) ? [] : projects.filter((project) => !covered.includes(project));
    if (open.length === 0) continue;
    const place = covered.length === 0 ? "" : ` in the project${open.length === 1 ? "" : "s"} ${listOf(open)}`;
    if (!byPlace.get(place)?.push(tool.name)) byPlace.set(place, [tool.name]);
  }
  return Array.from(byPlace, ([place, names]) => {
    const count =
      names.length === 1 ? "a destructive or dangerous tool" : `${names.length} destructive or dangerous tools`;
    return {
      kind: "uncovered",
      hook: null,
      message: `No hook can stop ${count}${place}: ${listOf(names)}`,
      tools: names,
    };
  });
}

/** What is wrong with an enforcing hook, going by its recent calls. */
export function failureWarnings(
  { name: hook, enforced, failed_open }: Pick<HookStats, "name" | "enforced" | "failed_open">,
  event?: HookEvent,
): HookWarning[] {
  const of = `of ${calls(enforced.matches)} in the last two hours`;
  const closed = enforced.errors - failed_open;
  const warnings: HookWarning[] = [];
  if (failed_open > 0) {
    warnings.push({
      kind: "failing_open",
      hook,
      message: `It is failing open: ${failed_open} ${of} went on unchecked`,
    });
  }
  const effect =
    event === "post_tool_use" ? ". Each time the tool ran, but its result was withheld" : ", and refused them";
  if (closed > 0) warnings.push({ kind: "failing", hook, message: `It failed on ${closed} ${of}${effect}` });
  return warnings;
}
