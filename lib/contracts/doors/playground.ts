import { z } from "zod";
import { hookTraceSchema, outcomeSchema } from "@/lib/contracts/audit";
import { jsonObjectSchema, jsonSchema, labelSchema, slugSchema, timestampSchema, userIdSchema } from "@/lib/contracts";
import { DEFAULT_PROJECT } from "@/lib/contracts/identity/people";
import { classificationSchema } from "@/lib/contracts/gateway/tools";

export const playgroundCallSchema = z.strictObject({
  tool: labelSchema(200),
  user: userIdSchema,
  project: slugSchema.default(DEFAULT_PROJECT),
  input: jsonObjectSchema.default({}),
});

export const dryRunSchema = playgroundCallSchema.extend({
  output: jsonSchema.optional().describe("An MCP result or a plain value, for the post hooks to judge."),
  classification: classificationSchema.optional().describe("For a tool that no server has. Default: WRITE."),
  time: timestampSchema.optional().describe("When the call is taken to happen. Default: now."),
});
export type DryRun = z.infer<typeof dryRunSchema>;

export const playgroundResultSchema = z.object({
  record_id: z.string().nullable().describe("The audit record. A dry run has none."),
  outcome: outcomeSchema,
  reason: z.string().nullable(),
  input: jsonObjectSchema.describe("The arguments as the pre hooks left them."),
  result: jsonObjectSchema.nullable().describe("What the client gets. Null after a dry run without output."),
  hooks: z.array(hookTraceSchema),
  skipped: z.array(z.object({ name: z.string(), reason: z.string() })).describe("Hooks that did not run, and why."),
  not_run: z
    .array(z.string())
    .optional()
    .describe("Hooks that could not be run, as for want of a secret. The outcome is then FAILED."),
});
export type PlaygroundResult = z.infer<typeof playgroundResultSchema>;
