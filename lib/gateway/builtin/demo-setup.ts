import type { z } from "zod";
import type { hookSchema } from "@/lib/contracts/hooks";
import type { JsonObject } from "@/lib/contracts/json";
import { DEMO } from "@/lib/contracts/audit/overview";

type HookInput = z.input<typeof hookSchema>;

const HOOKS: HookInput[] = [
  {
    name: "Redact personal fields",
    description: "Hides the ssn, salary and date of birth that demo_lookup_employee gives.",
    event: "post_tool_use",
    pattern: "pii_field_redaction",
  },
  {
    name: "Block card numbers",
    description: "Withholds demo_get_payment's answer when it holds a card number.",
    event: "post_tool_use",
    pattern: "credit_card_blocking",
  },
  {
    name: "Cap query size",
    description: "Lowers the limit of demo_search_tickets to 100.",
    event: "pre_tool_use",
    pattern: "query_scope_limit",
  },
  {
    name: "Guard sensitive files",
    description: "Stops demo_read_file from reading .env.",
    event: "pre_tool_use",
    pattern: "sensitive_file_guard",
  },
  {
    name: "Block writes",
    description: "Stops demo_delete_record, which is classified as destructive.",
    event: "pre_tool_use",
    pattern: "write_authorization",
  },
];

/** The five standard hooks, each limited to the demo's tools. */
export const DEMO_HOOKS: HookInput[] = HOOKS.map((hook) => ({
  ...hook,
  name: DEMO.hookPrefix + hook.name,
  filter: `ctx.toolkit == "${DEMO.server}"`,
}));

/** One call that is allowed, then one for each hook: two are changed and three denied. */
export const DEMO_CALLS: { tool: string; input: JsonObject }[] = [
  { tool: "demo_read_file", input: { path: "README.md" } },
  { tool: "demo_lookup_employee", input: { id: "E-1001" } },
  { tool: "demo_search_tickets", input: { query: "refund", limit: 5000 } },
  { tool: "demo_get_payment", input: { id: "P-2001" } },
  { tool: "demo_read_file", input: { path: ".env" } },
  { tool: "demo_delete_record", input: { id: "E-1002" } },
];
