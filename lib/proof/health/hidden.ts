import { HOOK_EVENTS } from "@/lib/contracts/audit";
import { byRunningOrder, type Hook } from "@/lib/contracts/hooks";
import { allows, type Rule } from "@/lib/contracts/hooks/patterns/rules";
import { compileNameMatch, compileUserMatch } from "@/lib/engine/patterns/name-match";
import { guardOf, listOf, matchesAll, type RuleScope, type Scope } from "./scope";

type Covers = (later: string | undefined) => boolean;

/** Tests whether a name pattern surely matches all that a later one does. */
function coverOf(earlier: string | undefined, compile = compileNameMatch): Covers {
  if (matchesAll(earlier)) return () => true;
  const matches = compile(earlier);
  return (later) => {
    if (!later || later === earlier || later.startsWith("~")) return later === earlier;
    // A glob's own `*` can be matched only by another `*`, so matching its text means matching all that it does.
    return !(earlier?.startsWith("~") && later.includes("*")) && matches(later);
  };
}

function compileCovers(rule: Rule) {
  const [user, execution] = [coverOf(rule.user_id, compileUserMatch), coverOf(rule.execution_id)];
  const [toolkit, tool] = [coverOf(rule.toolkit), coverOf(rule.tool)];
  // In a rule that refuses, `contains` also searches the rest of the payload, and so matches more.
  const content = (key: "input_match" | "output_match", later: Rule) =>
    !rule[key] ||
    (rule[key] === later[key] && (!allows(rule.action) || allows(later.action) || !/ contains /.test(rule[key])));
  return {
    names: (later: Rule) => toolkit(later.toolkit) && tool(later.tool),
    when: (later: Rule) => !rule.when?.trim() || rule.when.trim() === later.when?.trim(),
    rest: (later: Rule) =>
      user(later.user_id) &&
      execution(later.execution_id) &&
      content("input_match", later) &&
      content("output_match", later) &&
      (rule.success === undefined || rule.success === later.success),
  };
}

/** Rules that can never decide, because earlier ones match all that they do. */
export function hiddenRules({ rules }: Scope): string[] {
  const compiled = rules.map((scope) => ({ ...scope, covers: compileCovers(scope.rule) }));
  return rules.flatMap(({ rule, number, tools }) => {
    const earlier = compiled.slice(0, number - 1).filter(({ covers }) => covers.rest(rule));
    const outright = earlier.find(({ covers }) => covers.names(rule) && covers.when(rule));
    if (outright)
      return `Rule ${number} never decides: rule ${outright.number} comes first and matches all that it does`;

    const hiders = new Set<RuleScope>();
    for (const tool of tools.keys()) {
      const hider = earlier.find(({ tools, covers }) => tools.get(tool) || (tools.has(tool) && covers.when(rule)));
      if (!hider) return [];
      hiders.add(hider);
    }
    const numbers = [...hiders].map((hider) => hider.number).sort((one, other) => one - other);
    const first = numbers.length === 1 ? `rule ${listOf(numbers)} comes` : `rules ${listOf(numbers)} come`;
    return hiders.size === 0 ? [] : `Rule ${number} never decides: ${first} first for each tool that it matches today`;
  });
}

function alwaysRunsBefore(earlier: Hook, later: Hook): boolean {
  if (earlier.mode === "shadow" || (earlier.project !== null && earlier.project !== later.project)) return false;
  return (HOOK_EVENTS.indexOf(earlier.event) - HOOK_EVENTS.indexOf(later.event) || byRunningOrder(earlier, later)) < 0;
}

/** Says so if earlier hooks refuse every call that this one matches. */
export function hiddenHook({ hook, tools }: Scope, all: readonly Scope[]): string[] {
  const earlier = all.filter((other) => alwaysRunsBefore(other.hook, hook));
  const hiders = new Set<string>();
  for (const tool of tools.keys()) {
    const hider = earlier.find((other) => guardOf(other, tool) === "always");
    if (!hider) return [];
    hiders.add(`"${hider.hook.name}"`);
  }
  return hiders.size === 0
    ? []
    : [`It never runs: every tool that it matches is refused first by ${listOf([...hiders])}`];
}
