import { z } from "zod";
import { hookStatusSchema } from "@/lib/contracts/audit";

const countsSchema = z.object({
  matches: z.number(),
  mutations: z.number(),
  denials: z.number(),
  errors: z.number().describe("Errors, timeouts and filter errors."),
  refusals: z.number().describe("All the calls that it stopped: its denials, and the errors that do not fail open."),
  commonest: hookStatusSchema.nullable().describe("Its most frequent status other than `ALLOWED`."),
});
export type HookCounts = z.infer<typeof countsSchema>;

const hookStatsSchema = z.object({
  name: z.string(),
  enforced: countsSchema,
  shadow: countsSchema.describe("What it would have done while in shadow mode."),
  failed_open: z.number().describe("Of the errors, those after which the call went on."),
  unlocated: z.number().describe("The outputs in which a listed name headed data whose values could not be located."),
  average_ms: z.number().nullable(),
  max_ms: z.number().nullable(),
});
export type HookStats = z.infer<typeof hookStatsSchema>;

const warningSchema = z.object({
  kind: z.enum(["no_tool", "hidden", "unknown_field", "failing_open", "failing", "unlocated", "uncovered"]),
  hook: z.string().nullable().describe("Null for `uncovered`, which is about tools."),
  message: z.string(),
  tools: z.array(z.string()).optional(),
});
export type HookWarning = z.infer<typeof warningSchema>;

export const hookHealthSchema = z.object({
  since: z.string().describe("Where the counts begin: they are kept by the hour."),
  hooks: z.array(hookStatsSchema),
  warnings: z.array(warningSchema),
});
export type HookHealth = z.infer<typeof hookHealthSchema>;
