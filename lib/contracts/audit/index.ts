import { z } from "zod";
import {
  jsonObjectSchema,
  jsonSchema,
  labelSchema,
  pageQuerySchema,
  timestampSchema,
  userIdSchema,
} from "@/lib/contracts";
import { classificationSchema } from "@/lib/contracts/gateway/tools";

export const HOOK_EVENTS = ["access", "pre_tool_use", "post_tool_use"] as const;
export const hookEventSchema = z.enum(HOOK_EVENTS);
export type HookEvent = z.infer<typeof hookEventSchema>;

export const HOOK_STATUSES = ["ALLOWED", "MUTATED", "DENIED", "ERROR", "TIMEOUT", "FILTER_ERROR"] as const;
export const hookStatusSchema = z.enum(HOOK_STATUSES);
export type HookStatus = z.infer<typeof hookStatusSchema>;
/** What records are found by. A hook that could not locate values has `UNLOCATED` besides its status. */
export const HOOK_MARKS = [...HOOK_STATUSES, "UNLOCATED"] as const;

export const OUTCOMES = ["ALLOWED", "MUTATED", "DENIED", "FAILED", "PENDING"] as const;
export const outcomeSchema = z.enum(OUTCOMES);
export type Outcome = z.infer<typeof outcomeSchema>;

/** The way by which a call came in. */
const doorSchema = z.enum(["mcp", "rest", "automation", "playground", "hook_server"]);
export type Door = z.infer<typeof doorSchema>;

export const hookTraceSchema = z.object({
  name: z.string(),
  event: hookEventSchema,
  status: hookStatusSchema,
  shadow: z.boolean(),
  reason: z.string(),
  changed: z.array(z.string()).describe("JSON pointers to what the hook changed."),
  duration_ms: z.number(),
  failed_open: z.boolean().optional().describe("The hook failed, and its failure mode let the call go on."),
  function_version: z.number().optional(),
  rule: z.number().optional().describe("Which rule decided, counted from 1."),
  variant: z.string().optional(),
  approval_id: z.string().optional(),
  unlocated: z.array(z.string()).optional().describe("The listed fields that headed data whose values were not found."),
});
export type HookTrace = z.infer<typeof hookTraceSchema>;

const payloadStateSchema = z
  .enum(["whole", "changed", "cut", "omitted"])
  .describe(
    "`changed`: as hooks left it. `cut`: a string with the first 64 KiB of its JSON. `omitted`: denied, absent or not kept.",
  );
export type PayloadState = z.infer<typeof payloadStateSchema>;

export const callRecordSchema = z.object({
  id: z.string(),
  time: z.string(),
  user: z.string(),
  project: z.string(),
  tool: z.string(),
  server: z.string().nullable(),
  classification: classificationSchema.nullable(),
  door: doorSchema,
  method: z.string().describe("`tools/call`, or the MCP method of a resource or prompt request."),
  key_id: z.string().nullable(),
  run_id: z.string().nullable().describe("The automation run that made the call."),
  execution_id: z
    .string()
    .nullable()
    .describe("At the hook server, the other gateway's id. Its pre and post records share it."),
  outcome: outcomeSchema,
  reason: z.string().nullable().describe("Why the call was denied or failed."),
  duration_ms: z.number(),
  input: jsonSchema,
  input_state: payloadStateSchema,
  output: jsonSchema.describe("The MCP result as the client got it."),
  output_state: payloadStateSchema,
  hooks: z.array(hookTraceSchema),
  initiator: z.string().nullable().describe("Who made the call in the user's name, such as in the playground."),
  ran: z.boolean().nullable().describe("Whether the call reached its tool. Null when that is not known."),
  also_sent: jsonSchema.describe(
    "What the client sent besides the input, as hooks left it: `_meta`, and `answers` to the server's questions. Null for nothing.",
  ),
  restored_tokens: z.array(z.string()).describe("The tokens whose real values the tool was given: the first 1,000."),
});
export type CallRecord = z.infer<typeof callRecordSchema>;

export const callFilterSchema = z.strictObject({
  tool: labelSchema(2048).optional(),
  unknown_tool: z.stringbool().optional().describe("Whether the call named no known tool, and so has no server."),
  user: userIdSchema.optional(),
  outcome: outcomeSchema.optional(),
  hook: labelSchema().optional(),
  status: z.enum(HOOK_MARKS).optional().describe("With `hook`, the status of that hook; alone, of any."),
  run: z.uuid().optional(),
  since: timestampSchema.optional(),
  until: timestampSchema.optional(),
});
export type CallFilter = z.infer<typeof callFilterSchema>;

export const callListQuerySchema = callFilterSchema.extend(pageQuerySchema.shape);
export const callExportQuerySchema = callFilterSchema.extend({
  format: z
    .enum(["jsonl", "csv", "sealed"])
    .default("jsonl")
    .describe("`sealed`: the whole audit with its seals, for `gatehouse audit verify`."),
});

export const configChangeSchema = z.object({
  section: z.string(),
  name: z.string(),
  action: z.enum(["create", "update", "delete"]),
  before: jsonObjectSchema.nullable(),
  after: jsonObjectSchema.nullable(),
  changed: z.array(z.string()).describe("Dotted paths that differ. A secret appears here, but never its value."),
});
export type ConfigChange = z.infer<typeof configChangeSchema>;

export const changeRecordSchema = configChangeSchema.extend({
  id: z.string(),
  time: z.string(),
  actor: z.string(),
  makers: z.array(z.string()).describe("Who made the admin key that `actor` names."),
});
export type ChangeRecord = z.infer<typeof changeRecordSchema>;

export const changeListQuerySchema = pageQuerySchema.extend({
  section: labelSchema().optional(),
  name: labelSchema(320).optional(),
});
