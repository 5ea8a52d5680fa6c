import type { HookEvent } from "@/lib/contracts/audit";
import type { Hook } from "@/lib/contracts/hooks";
import { allows, type Rule, type RuleAction, type RulesOptions } from "@/lib/contracts/hooks/patterns/rules";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { argumentsIn } from "@/lib/engine/also-sent";
import { compileFilter, filterContext, type Subject } from "@/lib/engine/filter";
import { readingsOf, resultFromOutput } from "@/lib/engine/output";
import type { Call, HookHandler, ToolFacts, Verdict } from "@/lib/engine";
import { compileContentMatch } from "./content-match";
import { compileNameMatch, compileUserMatch } from "./name-match";

type Judged = Subject & Partial<Pick<Call, "id" | "alsoSent">>;
type Test = (subject: Judged, result?: ToolResult) => boolean;

interface Decision {
  readonly action: RuleAction;
  readonly reason: string;
  readonly override?: Rule["override"];
  readonly detail?: { rule: number };
}

export function rules(options: RulesOptions, hook: Hook): HookHandler {
  const compiled = options.rules.map((rule, index) => ({
    tests: testsOf(rule, hook.event),
    decision: {
      action: rule.action,
      reason: rule.error_message || rule.reason || `${verbOf(rule.action)} by rule ${index + 1} of "${hook.name}"`,
      override: rule.override,
      detail: { rule: index + 1 },
    },
  }));
  const byDefault: Decision = {
    action: options.default_action,
    reason: `${verbOf(options.default_action)} by default: no rule of "${hook.name}" matches`,
  };
  const decide = (subject: Judged, result?: ToolResult): Decision =>
    compiled.find(({ tests }) => tests.every((test) => test(subject, result)))?.decision ?? byDefault;

  return {
    access({ project, user }, tools) {
      const hidden = new Map<ToolFacts, string>();
      const details = new Map<ToolFacts, Decision["detail"]>();
      for (const tool of tools) {
        const { action, reason, detail } = decide({ project, user, tool });
        if (!allows(action)) hidden.set(tool, reason);
        details.set(tool, detail);
      }
      return { action: "narrow", hidden, details };
    },
    pre: (call) => verdictOf(decide(call), call),
    post: (call, result) => verdictOf(decide(call, result), call, result),
  };
}

function verbOf(action: RuleAction): string {
  if (action === "rate_limit") return "Rate limited";
  return allows(action) ? "Allowed" : "Denied";
}

/** The cheap tests come first, and `when` last, so that it fails only for calls that the rule is about. */
function testsOf(rule: Rule, event: HookEvent): Test[] {
  const isUser = compileUserMatch(rule.user_id);
  const isToolkit = compileNameMatch(rule.toolkit);
  const isTool = compileNameMatch(rule.tool);
  const isExecution = compileNameMatch(rule.execution_id);
  const tests: Test[] = [
    ({ tool }) => isToolkit(tool.toolkit) && (isTool(tool.upstreamName) || isTool(tool.name)),
    ({ user, id = "" }) => isUser(user.id) && isExecution(id),
  ];
  if (rule.success !== undefined) tests.push((_subject, result) => (result?.isError !== true) === rule.success);
  if (rule.input_match) {
    const matches = compileContentMatch(rule.input_match, !allows(rule.action));
    // A refusal must not be dodged by sending the value another way, nor a permission gained.
    const searchesAll = !allows(rule.action) && event === "pre_tool_use";
    tests.push(
      ({ input = {}, alsoSent }) => matches(input) || (searchesAll && argumentsIn(alsoSent ?? {}).some(matches)),
    );
  }
  if (rule.output_match) {
    const matches = compileContentMatch(rule.output_match, !allows(rule.action));
    tests.push((_subject, result = {}) => readingsOf(result).some(matches));
  }
  if (rule.when) {
    const { matches } = compileFilter(rule.when, event);
    tests.push((subject, result) => matches(filterContext(subject, result)));
  }
  return tests;
}

function verdictOf({ action, reason, override = {}, detail }: Decision, call: Call, result?: ToolResult): Verdict {
  if (!allows(action))
    return { action: "deny", kind: action === "rate_limit" ? "rate_limited" : "denied", reason, detail };
  const { inputs, output, server, headers, secrets } = override;
  return {
    action: "allow",
    reason,
    detail,
    input: inputs && { ...call.input, ...inputs },
    result: output === undefined ? undefined : resultFromOutput(output, result),
    routing: {
      server: server === call.tool.toolkit ? undefined : server,
      headers: stored(headers),
      secrets: stored(secrets),
    },
  };
}

function stored(values: Record<string, string | null> | undefined): Record<string, string> | undefined {
  const entries = Object.entries(values ?? {}).map(([name, value]) => {
    if (value === null) throw new Error(`No value is stored for the override "${name}"`);
    return [name, value] as const;
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
