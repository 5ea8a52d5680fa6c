import type { FieldValues } from "react-hook-form";
import type { ResourceView } from "@/lib/contracts";
import { byRunningOrder, hookSchema, type Hook } from "@/lib/contracts/hooks";
import { EVERY_TOOL } from "@/lib/contracts/hooks/every-tool";
import { optionsOf, PATTERN_NAMES, PATTERNS, type PatternName } from "@/lib/contracts/hooks/patterns";

export const HOOKS = {
  path: "/hooks",
  noun: "hook",
  schema: hookSchema,
  nameOf: (hook: Hook) => hook.name,
  wasAsked: (warning: string) => warning.includes(EVERY_TOOL),
};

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

/** Which calls a new hook matches, and when it runs. A person is asked only about what no other hook has denied. */
export function startingPlace(pattern: PatternName | undefined) {
  return pattern === "require_approval"
    ? { filter: 'ctx.classification in ["DESTRUCTIVE", "DANGEROUS"]', phase: "after", priority: 1000 }
    : { filter: undefined, phase: "before", priority: 100 };
}

/** The names of the hooks that can still deny a call after this one has had it approved. */
export function hooksAfterApproval(values: object, hooks: readonly Hook[]): string[] {
  const approval = hookSchema.safeParse(values).data;
  if (approval?.pattern !== "require_approval") return [];
  const sharesCalls = ({ project }: Hook) => !project || !approval.project || project === approval.project;
  return hooks
    .filter(({ enabled, mode, event }) => enabled && mode === "enforce" && event === "pre_tool_use")
    .filter((hook) => hook.pattern !== approval.pattern && hook.name !== approval.name && sharesCalls(hook))
    .filter((hook) => byRunningOrder(approval, hook) < 0)
    .map(({ name }) => name);
}

/** `template` is a pattern's name, `function:NAME` or `extension:NAME`. Anything else starts with the first pattern. */
export function blankHook(template: string) {
  const pattern = PATTERN_NAMES.find((name) => name === template) ?? PATTERN_NAMES[0];
  const { title, events } = PATTERNS[pattern];
  const common = {
    pattern,
    options: startingOptions(pattern),
    project: null,
    ...startingPlace(pattern),
    enabled: true,
    mode: "enforce",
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
