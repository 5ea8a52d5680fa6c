import { z } from "zod";
import { hookStatusSchema, outcomeSchema } from "@/lib/contracts/audit";
import { jsonObjectSchema, jsonSchema, labelSchema, timestampSchema } from "@/lib/contracts";

export const replayRequestSchema = z
  .strictObject({
    hook: z
      .union([labelSchema(), jsonObjectSchema], "Give a hook, or the name of a saved one")
      .describe("A hook as in the configuration document, or the name of a saved one."),
    since: timestampSchema.optional().describe("Inclusive. Default: the oldest record."),
    until: timestampSchema.optional().describe("Exclusive. Default: now."),
  })
  .refine(({ since, until }) => !since || !until || Date.parse(since) <= Date.parse(until), {
    path: ["until"],
    message: "It must not be before `since`",
  });
export type ReplayRequest = z.infer<typeof replayRequestSchema>;

export const replayQuerySchema = z.strictObject({
  stream: z.stringbool().default(false).describe("Answer with JSON lines: `progress`, then `result` or `error`."),
});

export const UNJUDGED_CAUSES = ["cut", "not_kept", "redacted", "extension", "network", "secret"] as const;
export type UnjudgedCause = (typeof UNJUDGED_CAUSES)[number];

const replaySampleSchema = z.object({
  id: z.string().describe("The audit record."),
  time: z.string(),
  user: z.string(),
  tool: z.string(),
  outcome: outcomeSchema.describe("What really became of the call."),
  withheld: z.boolean().describe("Its outcome is `DENIED`, but the tool ran."),
  status: hookStatusSchema.describe("What the draft would have done."),
  reason: z.string(),
  changed: z.array(z.string()),
  before: jsonSchema.describe("The input, or for a post hook the output. Null if the record does not hold it."),
  after: jsonSchema.describe("The same as the draft would have left it. Null unless it would have changed it."),
});
export type ReplaySample = z.infer<typeof replaySampleSchema>;

export const replayResultSchema = z.object({
  examined: z.number().describe("The sum of allowed, mutated, denied, errors, unjudged and not_reached."),
  allowed: z.number().describe("Left as they were, whether or not the filter matched."),
  mutated: z.number(),
  denied: z.number().describe("For `require_approval`, the calls that would have been held."),
  errors: z.number().describe("The hook or its filter failed, which refuses the call."),
  refusals: z
    .object({
      calls: z.number(),
      users: z.number(),
      already_denied: z.number(),
      already_withheld: z.number().describe("Of `already_denied`, the calls whose tool ran."),
    })
    .describe("`denied` and `errors` together: all that the draft would have stopped."),
  unjudged: z.number(),
  not_reached: z.number().describe("Calls to unknown tools and, for a post hook, calls that had no result."),
  unjudged_by_cause: z.record(z.enum(UNJUDGED_CAUSES), z.number()),
  matched: z.number().describe("The judged calls that the hook's project and filter matched."),
  already_denied: z.number().describe("Of `denied`, the calls that were denied anyway."),
  newly_allowed: z.number().describe("Calls that the saved hook of this name denied, and the draft would not."),
  users: z.record(z.enum(["mutated", "denied", "errors"]), z.number()).describe("How many users each affects."),
  changed_fields: z.array(z.object({ path: z.string(), calls: z.number() })).describe("`*` stands for any index."),
  samples: z.array(replaySampleSchema),
  stopped: z.string().nullable().describe("Why the replay ended before the last record, if it did."),
});
export type ReplayResult = z.infer<typeof replayResultSchema>;

/** One line of the streaming form. */
export type ReplayEvent =
  | { type: "progress"; examined: number; total: number }
  | { type: "result"; result: ReplayResult }
  | { type: "error"; message: string };
