import { z } from "zod";
import { jsonObjectSchema, pageQuerySchema, userIdSchema } from "@/lib/contracts";
import type { Settings } from "@/lib/contracts/config/settings";
import { classificationSchema } from "@/lib/contracts/gateway/tools";

export const APPROVALS_PAGE = "/settings/ai-governance/approvals";

const approvalStatusSchema = z.enum(["pending", "approved", "rejected", "expired", "cancelled"]);
export type ApprovalStatus = z.infer<typeof approvalStatusSchema>;

export const approvalSchema = z.object({
  id: z.string(),
  time: z.string(),
  kind: z.enum(["call", "run"]).describe("A held tool call, or the approval step of an automation run."),
  status: approvalStatusSchema,
  expires_at: z.string(),
  url: z.string().describe("Where a reviewer decides."),
  user: z.string().nullable(),
  initiators: z.array(z.string()).describe("Who else may not approve it, such as the admin who started it."),
  key_makers: z.array(z.string()).describe("Who made the agent key, service key or webhook secret that led to it."),
  project: z.string().nullable(),
  tool: z.string().nullable(),
  classification: classificationSchema.nullable(),
  hook: z.string().nullable(),
  input: jsonObjectSchema.nullable().describe("Null when it is no longer kept and, in a list, when it is over 64 KiB."),
  call_id: z.string().nullable().describe("The audit record of the call that first asked."),
  used_by: z.string().nullable().describe("The audit record of the one call that it let through."),
  automation: z.string().nullable(),
  run_id: z.string().nullable(),
  step_id: z.string().nullable(),
  message: z.string().nullable(),
  decided_by: z.string().nullable(),
  decided_at: z.string().nullable(),
  reason: z.string().nullable(),
});
export type Approval = z.infer<typeof approvalSchema>;

export const approvalDetailSchema = approvalSchema.extend({
  calls: z
    .array(z.object({ id: z.string(), run_id: z.string().nullable() }))
    .describe("Those of `call_id` and `used_by` that have an audit record. A call gets one when it is no longer held."),
  holds_tokens: z.boolean().describe("Whether the input has tokens, whose values a reviewer can ask to see."),
});
export type ApprovalDetail = z.infer<typeof approvalDetailSchema>;

export const approvalListQuerySchema = pageQuerySchema.extend({
  status: approvalStatusSchema.optional(),
  user: userIdSchema.optional(),
  run: z.uuid().optional(),
});
export type ApprovalListQuery = z.infer<typeof approvalListQuerySchema>;

export const revealedTokensSchema = z.object({
  items: z.array(
    z.object({
      token: z.string(),
      value: z.string().nullable().describe("Null if it has expired or is not this user's."),
    }),
  ),
});
export type RevealedTokens = z.infer<typeof revealedTokensSchema>;

export const pendingCountSchema = z.object({ pending: z.number() });
export type PendingCount = z.infer<typeof pendingCountSchema>;

export const MAX_REASON_LENGTH = 500;

export const decisionSchema = z.strictObject({
  decision: z.enum(["approve", "reject"]),
  reason: z
    .string()
    .trim()
    .max(MAX_REASON_LENGTH)
    .nullish()
    .describe("Kept with the decision. After a rejection, the agent is told."),
});
export type Decision = z.infer<typeof decisionSchema>;

/** Why this person may not approve the request, if so. */
export function stakeIn(
  { user, initiators, key_makers }: Pick<Approval, "user" | "initiators" | "key_makers">,
  person: string,
  { key_makers_may_approve }: Pick<Settings, "key_makers_may_approve">,
): "caller" | "key_maker" | undefined {
  if (person === user || initiators.includes(person)) return "caller";
  return !key_makers_may_approve && key_makers.includes(person) ? "key_maker" : undefined;
}
