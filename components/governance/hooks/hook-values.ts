import type { FieldValues } from "react-hook-form";
import type { ResourceView } from "@/lib/contracts";
import { hookSchema, type Hook } from "@/lib/contracts/hooks";
import { optionsOf, PATTERN_NAMES, PATTERNS, type PatternName } from "@/lib/contracts/hooks/patterns";

export const HOOKS = { path: "/hooks", noun: "hook", schema: hookSchema, nameOf: (hook: Hook) => hook.name };

export type HookView = ResourceView<Hook>;
export type HookKind = "pattern" | "function" | "extension";

export const kindOf = (hook: Hook): HookKind => (hook.pattern ? "pattern" : hook.function ? "function" : "extension");

export function startingOptions(pattern: PatternName): object {
  if (pattern !== "experiment") return optionsOf(pattern, {});
  return {
    variants: [
      { name: "control", weight: 90 },
      { name: "canary", weight: 10 },
    ],
  };
}

/** `template` is a pattern's name, `function:NAME` or `extension:NAME`. Anything else starts with the first pattern. */
export function blankHook(template: string) {
  const pattern = PATTERN_NAMES.find((name) => name === template) ?? PATTERN_NAMES[0];
  const { title, events } = PATTERNS[pattern];
  const common = {
    pattern,
    options: startingOptions(pattern),
    project: null,
    priority: 100,
    enabled: true,
    mode: "enforce",
    phase: "before",
    failure_mode: "closed",
  };
  const [kind, name] = template.split(":");
  if (kind === "function" || kind === "extension")
    return { ...common, kind, [kind]: name, name, event: "pre_tool_use" };
  return {
    ...common,
    kind: "pattern",
    name: title,
    event: events.includes("pre_tool_use") ? "pre_tool_use" : events[0],
  };
}

export const toHookValues = (hook: Hook) => ({ ...hook, kind: kindOf(hook) });

/** The hook that the form's values describe. What belongs to a choice that was not taken is left behind. */
export function toHook(values: FieldValues) {
  const {
    kind,
    pattern,
    options,
    function: fn = "",
    extension = "",
    failure_mode,
    timeout_ms,
    phase,
    ...common
  } = values;
  const placed = { ...common, phase: common.project ? "before" : phase };
  if (kind === "pattern") return { ...placed, pattern, options };
  return kind === "function"
    ? { ...placed, function: fn, timeout_ms }
    : { ...placed, extension, failure_mode, timeout_ms };
}
