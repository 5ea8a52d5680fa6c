import type { HookEvent } from "@/lib/contracts/audit";
import { joinPath, messageOf, type Issue } from "@/lib/contracts/errors";
import type { FilterCheck, Hook } from "@/lib/contracts/hooks";
import { optionsOf } from "@/lib/contracts/hooks/patterns";
import { ExpressionError } from "./cel";
import { compileFilter } from "./filter";
import { compileContentMatch } from "./patterns/content-match";
import { compileNameMatch } from "./patterns/name-match";
import { compileCustomPattern } from "./patterns/pii/custom-pattern";
import type { ToolFacts } from "./index";

/** What is wrong with the expressions of a hook that fits its schema. Paths are relative to the hook. */
export function checkHook(hook: Hook): Issue[] {
  const issues: Issue[] = [];
  const check = (path: PropertyKey[], source: string | undefined, compile: (source: string) => unknown) => {
    try {
      if (source) compile(source);
    } catch (error) {
      issues.push({ path: joinPath(...path), message: messageOf(error) });
    }
  };
  const compileCel = (source: string) => compileFilter(source, hook.event);
  check(["filter"], hook.filter, compileCel);

  if (hook.pattern === "rules") {
    for (const [index, rule] of optionsOf("rules", hook).rules.entries()) {
      const at = (key: string) => ["options", "rules", index, key];
      for (const key of ["user_id", "toolkit", "tool", "execution_id"] as const)
        check(at(key), rule[key], compileNameMatch);
      for (const key of ["input_match", "output_match"] as const) check(at(key), rule[key], compileContentMatch);
      check(at("when"), rule.when, compileCel);
    }
  }
  if (hook.pattern === "pii_detection") {
    for (const [index, { pattern }] of optionsOf("pii_detection", hook).custom_patterns.entries()) {
      check(["options", "custom_patterns", index, "pattern"], pattern, compileCustomPattern);
    }
  }
  if (hook.pattern === "pii_detection" || hook.pattern === "pii_field_redaction") {
    check(["options", "restore"], optionsOf(hook.pattern, hook).restore, (source) =>
      compileFilter(source, "pre_tool_use"),
    );
  }
  if (hook.pattern === "experiment") {
    const options = optionsOf("experiment", hook);
    for (const list of ["include", "exclude"] as const) {
      for (const [index, user] of options[list].entries()) check(["options", list, index], user, compileNameMatch);
    }
  }
  return issues;
}

/** For the filter editor: the first fault with its offset, or the tools that the filter can match. */
export function checkFilter(
  source: string,
  event: HookEvent,
  tools: readonly ToolFacts[],
): Pick<FilterCheck, "error" | "tools"> {
  try {
    const filter = compileFilter(source, event);
    const matching = tools.flatMap((tool): FilterCheck["tools"] => {
      const matches = filter.forTool(tool);
      return matches === false ? [] : [{ name: tool.name, match: matches ? "always" : "depends" }];
    });
    return { error: null, tools: matching };
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    return { error: { message: error.problem, offset: error.offset }, tools: [] };
  }
}

/** The servers that a hook sends calls to, which must be registered. Paths are relative to the hook. */
export function serversNamedBy(hook: Hook): { path: string; server: string }[] {
  const named = (path: string, server: string | null | undefined) =>
    server ? [{ path: `options.${path}`, server }] : [];
  if (hook.pattern === "rules") {
    return optionsOf("rules", hook).rules.flatMap((rule, index) =>
      named(`rules.${index}.override.server`, rule.override?.server),
    );
  }
  if (hook.pattern === "experiment") {
    return optionsOf("experiment", hook).variants.flatMap(({ server }, index) =>
      named(`variants.${index}.server`, server),
    );
  }
  return [];
}
