import { z } from "zod";
import type { HookEvent } from "@/lib/contracts/audit";
import {
  headerNameSchema,
  headerValueSchema,
  jsonObjectSchema,
  jsonSchema,
  secretNameSchema,
  secretSchema,
} from "@/lib/contracts";
import { nameMatchSchema, serverNameSchema } from "./shared";

const RULE_ACTIONS = ["allow", "proceed", "deny", "block", "rate_limit"] as const;
const actionSchema = z.enum(RULE_ACTIONS);
export type RuleAction = z.infer<typeof actionSchema>;

export const allows = (action: RuleAction): boolean => action === "allow" || action === "proceed";

const NAME_HELP = "Exact text, a glob with '*', or '~' and a regular expression. Empty matches all.";
const CONTENT_HELP = "`key contains text`, `key=value`, or `key` for its presence.";
const contentMatchSchema = z.string().trim().max(1024);

const overrideSchema = z.strictObject({
  inputs: jsonObjectSchema.optional().describe("Arguments to set. The others are kept."),
  secrets: z.record(secretNameSchema, secretSchema).optional().describe("Replaces the server's secrets. Write-only."),
  headers: z.record(headerNameSchema, headerValueSchema.nullable()).optional().describe("Sent upstream. Write-only."),
  server: serverNameSchema.optional().describe("Sends the call to the same tool on this registered server."),
  output: jsonSchema.optional().describe("Replaces the whole output."),
});

const ruleSchema = z.strictObject({
  user_id: nameMatchSchema.optional().describe(NAME_HELP),
  toolkit: nameMatchSchema.optional().describe(`The server's name. ${NAME_HELP}`),
  tool: nameMatchSchema.optional().describe(`The tool's name, with or without its prefix. ${NAME_HELP}`),
  execution_id: nameMatchSchema.optional().describe(NAME_HELP),
  input_match: contentMatchSchema.optional().describe(CONTENT_HELP),
  output_match: contentMatchSchema.optional().describe(CONTENT_HELP),
  success: z.boolean().optional().describe("Match only calls that succeeded, or only those that failed."),
  when: z.string().max(4096).optional().describe("A CEL expression that must also be true."),
  action: actionSchema.describe("`proceed` is the same as `allow`, and `block` as `deny`."),
  error_message: z.string().max(1000).optional().describe("What the client is told when the rule refuses a call."),
  reason: z.string().max(1000).optional().describe("The same as `error_message`, which wins if both are given."),
  override: overrideSchema.optional().describe("What to change when the rule allows a call."),
});
export type Rule = z.infer<typeof ruleSchema>;

export const rulesSchema = z.strictObject({
  default_action: actionSchema.default("allow").describe("What happens when no rule matches."),
  rules: z.array(ruleSchema).max(1000).default([]).describe("Tried from the top. The first match decides."),
});
export type RulesOptions = z.infer<typeof rulesSchema>;

/** The events at which a rule's key has a meaning. A key that is not listed has one at all three. */
export const RULE_KEY_EVENTS = {
  execution_id: ["pre_tool_use", "post_tool_use"],
  input_match: ["pre_tool_use", "post_tool_use"],
  output_match: ["post_tool_use"],
  success: ["post_tool_use"],
  "override.inputs": ["pre_tool_use"],
  "override.secrets": ["pre_tool_use"],
  "override.headers": ["pre_tool_use"],
  "override.server": ["pre_tool_use"],
  "override.output": ["post_tool_use"],
} as const satisfies Record<string, readonly HookEvent[]>;

/** What would be silently ignored at this event. Paths are relative to the options. */
export function misplacedRuleKeys(options: RulesOptions, event: HookEvent): { path: PropertyKey[]; message: string }[] {
  const problems: { path: PropertyKey[]; message: string }[] = [];
  const checkAction = (action: RuleAction, path: PropertyKey[]) => {
    if (action === "rate_limit" && event === "access")
      problems.push({ path, message: "An access rule allows or denies" });
  };
  checkAction(options.default_action, ["default_action"]);

  for (const [index, rule] of options.rules.entries()) {
    checkAction(rule.action, ["rules", index, "action"]);
    const overrides = Object.entries(rule.override ?? {}).filter(([, value]) => value !== undefined);
    const given = new Map([
      ...Object.entries(rule),
      ...overrides.map(([key, value]) => [`override.${key}`, value] as const),
    ]);
    for (const [key, events] of Object.entries<readonly HookEvent[]>(RULE_KEY_EVENTS)) {
      if (given.get(key) === undefined || given.get(key) === "" || events.includes(event)) continue;
      problems.push({ path: ["rules", index, ...key.split(".")], message: `Only for ${events.join(" or ")} rules` });
    }
    if (overrides.length > 0 && !allows(rule.action)) {
      problems.push({ path: ["rules", index, "override"], message: "Only a rule that allows the call can change it" });
    }
  }
  return problems;
}
