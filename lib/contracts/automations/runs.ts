import { z } from "zod";
import { jsonSchema, pageQuerySchema } from "@/lib/contracts";

export const RUN_STATUSES = ["queued", "running", "waiting", "succeeded", "failed", "cancelled"] as const;
export const runStatusSchema = z.enum(RUN_STATUSES);
export type RunStatus = z.infer<typeof runStatusSchema>;

export const isUnfinished = (status: RunStatus) => ["queued", "running", "waiting"].includes(status);

export const removalSchema = z
  .enum(["redacted", "not_kept"])
  .describe("`redacted`: values that a hook redacted or blocked. `not_kept`: all data, as `audit_payloads` is off.");
export type Removal = z.infer<typeof removalSchema>;

const stepRecordSchema = z.object({
  id: z.string(),
  type: z.string(),
  status: z.enum(["not_run", "running", "waiting", "succeeded", "skipped", "failed", "cancelled"]),
  attempts: z.number(),
  started_at: z.string().optional(),
  finished_at: z.string().optional(),
  resume_at: z.string().optional().describe("When a wait ends, or the next attempt is due."),
  input: jsonSchema.optional().describe("The parameters with their expressions filled in. Never header values."),
  output: jsonSchema.optional().describe("What later steps see as `ctx.steps.ID`."),
  error: z.string().optional(),
  warning: z.string().optional(),
  repeatable: z.boolean().optional().describe("Whether it may be tried again after a crash."),
  outcome_unknown: z.boolean().optional().describe("It may have had its effect. A person decides how to go on."),
  ran: z.boolean().optional().describe("Whether a call reached its tool, even if the result was then withheld."),
  call_id: z.string().optional().describe("The audit record of its last tool call."),
  approval_id: z.string().optional(),
});
export type StepRecord = z.infer<typeof stepRecordSchema>;

export const runSchema = z.object({
  id: z.string(),
  time: z.string(),
  automation: z.string(),
  version: z.number().nullable().describe("Null for a trial of a draft."),
  status: runStatusSchema,
  trigger: z.string().describe("The type of what started it."),
  source: z.string().nullable().describe("The id of the delivery, call or approval that started it, or who did."),
  payload: jsonSchema.describe("What steps see as `ctx.trigger`."),
  steps: z.array(stepRecordSchema),
  error: z.string().nullable(),
  removed: removalSchema.nullable(),
  finished_at: z.string().nullable(),
});
export type Run = z.infer<typeof runSchema>;

export const runListQuerySchema = pageQuerySchema.extend({ status: runStatusSchema.optional() });

export const newRunSchema = z.strictObject({
  payload: jsonSchema.optional().describe("Default: `{}`."),
  draft: z.boolean().default(false).describe("Runs the unpublished steps, for real."),
});

export const retryRunSchema = z.strictObject({
  skip: z.boolean().default(false).describe("Goes on after the failed step instead of trying it again."),
});
