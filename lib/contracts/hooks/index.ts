import { z } from "zod";
import { hookEventSchema, type HookEvent } from "@/lib/contracts/audit";
import { descriptionSchema, jsonObjectSchema, labelSchema, slugSchema } from "@/lib/contracts";
import type { JsonObject } from "@/lib/contracts/json";
import { PATTERN_NAMES, PATTERNS, type PatternName } from "./patterns";
import { TOKENIZE_NEEDS_RESULT } from "./patterns/masking";
import { misplacedRuleKeys, type RulesOptions } from "./patterns/rules";

/** Each field by itself. `hookSchema` adds the rules between them. */
const hookFieldsSchema = z.strictObject({
  name: labelSchema(100),
  description: descriptionSchema.optional(),
  event: hookEventSchema.optional().describe("May be left out when the pattern supports only one."),
  pattern: z.enum(PATTERN_NAMES).optional(),
  options: jsonObjectSchema.optional().describe("The pattern's options."),
  function: slugSchema.optional(),
  extension: slugSchema.optional(),
  filter: z.string().max(4096).optional().describe("A CEL expression. Empty matches every call."),
  priority: z.int().min(0).max(1000).default(100).describe("Lower runs first. Ties run by name."),
  enabled: z.boolean().default(true),
  mode: z.enum(["enforce", "shadow"]).default("enforce").describe("A shadow hook is recorded but has no effect."),
  project: slugSchema.nullable().default(null).describe("Null: the whole organization."),
  phase: z.enum(["before", "after"]).default("before").describe("Before or after the project's own hooks."),
  failure_mode: z.enum(["closed", "open"]).default("closed").describe("`open` is for extension hooks only."),
  timeout_ms: z.int().min(1).max(60_000).nullable().default(null).describe("Overrides the function's or extension's."),
});
type HookFields = z.infer<typeof hookFieldsSchema>;
export type Hook = Omit<HookFields, "event"> & { event: HookEvent };

export const hookSchema = hookFieldsSchema.transform((hook, context): Hook => {
  const refuse = (key: keyof Hook, message: string) => context.addIssue({ code: "custom", path: [key], message });
  const events = hook.pattern && PATTERNS[hook.pattern].events;
  const event = hook.event ?? (events?.length === 1 ? events[0] : undefined);

  if ([hook.pattern, hook.function, hook.extension].filter(Boolean).length !== 1) {
    refuse("pattern", "Give exactly one of pattern, function or extension");
  }
  if (hook.failure_mode === "open" && !hook.extension) refuse("failure_mode", "Only an extension hook can fail open");
  if (hook.phase === "after" && hook.project !== null) refuse("phase", "Only an organization hook can run after");
  if (hook.function && event === "access") refuse("event", "A function runs on pre_tool_use or post_tool_use");
  if (!hook.pattern && Object.keys(hook.options ?? {}).length > 0) refuse("options", "Only a pattern has options");
  if (!event) {
    refuse("event", `Choose an event: ${(events ?? hookEventSchema.options).join(", ")}`);
    return z.NEVER;
  }
  if (events && !events.includes(event)) refuse("event", `${hook.pattern} runs only on ${events.join(" or ")}`);

  const { options, ...fields } = hook;
  if (!hook.pattern) return { ...fields, event };
  return { ...fields, event, options: parseOptions(hook.pattern, options ?? {}, event, context) };
});

function parseOptions(pattern: PatternName, options: JsonObject, event: HookEvent, context: z.RefinementCtx) {
  const parsed = PATTERNS[pattern].options.safeParse(options);
  for (const issue of parsed.error?.issues ?? []) context.addIssue({ ...issue, path: ["options", ...issue.path] });
  if (parsed.success && pattern === "rules") {
    for (const { path, message } of misplacedRuleKeys(parsed.data as RulesOptions, event)) {
      context.addIssue({ code: "custom", path: ["options", ...path], message });
    }
  }
  if (parsed.success && options.mode === "tokenize" && event !== "post_tool_use") {
    context.addIssue({ code: "custom", path: ["options", "mode"], message: TOKENIZE_NEEDS_RESULT });
  }
  return parsed.data as JsonObject;
}

function stageOf(hook: Hook): number {
  if (hook.project !== null) return 1;
  return hook.phase === "before" ? 0 : 2;
}

/** Sorts hooks as they run: organization `before`, project, organization `after`; then by priority and name. */
export function byRunningOrder(a: Hook, b: Hook): number {
  return stageOf(a) - stageOf(b) || a.priority - b.priority || Number(a.name > b.name) - Number(a.name < b.name);
}

export const filterCheckRequestSchema = z.strictObject({ filter: z.string().max(4096), event: hookEventSchema });

const filterWarningSchema = z.object({
  kind: z.enum(["lacks", "may_omit"]).describe("Whether the tools have no such field, or do not require it."),
  field: z.string(),
  tools: z.array(z.string()),
  message: z.string(),
});
export type FilterWarning = z.infer<typeof filterWarningSchema>;

export const filterCheckSchema = z.object({
  error: z.object({ message: z.string(), offset: z.number() }).nullable(),
  tools: z
    .array(z.object({ name: z.string(), match: z.enum(["always", "depends"]) }))
    .describe("The tools that the filter can match. `depends`: on the user, the input or the output."),
  matches_every_tool: z.boolean().describe("It matches every call, also to tools that are added later."),
  matches_every_tool_in: z.array(z.string()).describe("The projects in which it does so."),
  warnings: z.array(filterWarningSchema).describe("Input fields without which the filter fails."),
});
export type FilterCheck = z.infer<typeof filterCheckSchema>;
