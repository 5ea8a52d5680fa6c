import type { Hook } from "@/lib/contracts/hooks";
import { optionsOf } from "@/lib/contracts/hooks/patterns";
import { allows, type Rule } from "@/lib/contracts/hooks/patterns/rules";
import { compileFilter } from "@/lib/engine/filter";
import { compileNameMatch } from "@/lib/engine/patterns/name-match";
import type { CatalogTool } from "@/lib/gateway/types";

/** The tools that something can match: true when it always does, false when that depends on the call. */
export type Matches = ReadonlyMap<CatalogTool, boolean>;

export interface RuleScope {
  readonly rule: Rule;
  /** Counted from 1. */
  readonly number: number;
  readonly tools: Matches;
}

/** What can be known of a hook from the catalog alone. */
export interface Scope {
  readonly hook: Hook;
  readonly tools: Matches;
  readonly rules: readonly RuleScope[];
}

export const matchesAll = (pattern: string | undefined) => !pattern || /^\*+$/.test(pattern);

function namedBy(rule: Rule, tools: readonly CatalogTool[]): CatalogTool[] {
  const [isToolkit, isTool] = [compileNameMatch(rule.toolkit), compileNameMatch(rule.tool)];
  return tools.filter((tool) => isToolkit(tool.toolkit) && (isTool(tool.upstreamName) || isTool(tool.name)));
}

export function scopeOf(hook: Hook, catalog: readonly CatalogTool[]): Scope {
  const narrow = (tools: Iterable<CatalogTool>, source: string | undefined, isCertain = true): Matches => {
    const filter = compileFilter(source, hook.event);
    const matches = new Map<CatalogTool, boolean>();
    for (const tool of tools) {
      const answer = filter.forTool(tool);
      if (answer !== false) matches.set(tool, isCertain && answer === true);
    }
    return matches;
  };
  const tools = narrow(catalog, hook.filter);
  const candidates = [...tools.keys()];

  // A long list of rules often differs only in its users, and one map then serves them all.
  const shared = new Map<string, Matches>();
  const rules = (hook.pattern === "rules" ? optionsOf("rules", hook).rules : []).map((rule, index) => {
    const readsPayload = Boolean(rule.input_match || rule.output_match) || rule.success !== undefined;
    const isCertain = matchesAll(rule.user_id) && matchesAll(rule.execution_id) && !readsPayload;
    const key = JSON.stringify([rule.toolkit, rule.tool, rule.when, isCertain]);
    const matches = shared.get(key) ?? narrow(namedBy(rule, candidates), rule.when, isCertain);
    shared.set(key, matches);
    return { rule, number: index + 1, tools: matches };
  });
  return { hook, tools, rules };
}

/** How surely the hook refuses or holds calls to this tool because of what the tool is. */
export function guardOf({ hook, tools, rules }: Scope, tool: CatalogTool): "always" | "sometimes" | "never" {
  if (!tools.has(tool)) return "never";
  const surely = tools.get(tool) ? "always" : "sometimes";
  if (hook.pattern === "write_authorization") {
    const { blocked_classifications, business_hours } = optionsOf(hook.pattern, hook);
    if (!blocked_classifications.includes(tool.classification)) return "never";
    return business_hours ? "sometimes" : surely;
  }
  if (hook.pattern === "rules") {
    const applying = rules.filter((each) => each.tools.has(tool));
    const last = applying.findIndex((each) => each.tools.get(tool));
    const actions = applying.slice(0, last === -1 ? undefined : last + 1).map(({ rule }) => rule.action);
    if (last === -1) actions.push(optionsOf(hook.pattern, hook).default_action);
    return actions.every(allows) ? "never" : actions.some(allows) ? "sometimes" : surely;
  }
  // The other patterns look at what a call carries or how often it comes, and would let any tool do its worst.
  return !hook.pattern || hook.pattern === "require_approval" ? "sometimes" : "never";
}

const MAX_NAMED = 5;

export function listOf(names: readonly (string | number)[]): string {
  const rest = names.length - MAX_NAMED;
  return new Intl.ListFormat("en-GB").format([
    ...names.slice(0, MAX_NAMED).map(String),
    ...(rest > 0 ? [`${rest} more`] : []),
  ]);
}
