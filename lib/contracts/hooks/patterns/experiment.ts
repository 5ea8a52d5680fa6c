import { z } from "zod";
import { labelSchema } from "@/lib/contracts";
import { nameMatchSchema, serverNameSchema } from "./shared";

const variantSchema = z.strictObject({
  name: labelSchema().describe("Names the variant in the audit."),
  weight: z.number().min(0).max(1_000_000).describe("Its share of users, relative to the other weights."),
  server: serverNameSchema.nullish().describe("A registered server with the same tool. Empty: the tool's own."),
});

const usersSchema = z.array(nameMatchSchema.min(1, "Required")).max(1000).default([]);

export const experimentSchema = z.strictObject({
  variants: z
    .array(variantSchema)
    .min(1, { error: "Add at least one variant", abort: true })
    .max(20)
    .refine((variants) => variants.some(({ weight }) => weight > 0), "At least one weight must be above 0")
    .superRefine((variants, context) => {
      for (const [index, { name }] of variants.entries()) {
        if (variants.findIndex((other) => other.name === name) === index) continue;
        context.addIssue({ code: "custom", path: [index, "name"], message: `Two variants are named "${name}"` });
      }
    })
    .describe("A user always gets the same variant while the weights stay the same."),
  include: usersSchema.describe("Users who take part: ids, '*' globs or '~' regular expressions. Empty: everyone."),
  exclude: usersSchema.describe("Users who never take part, even when included."),
});
export type ExperimentOptions = z.infer<typeof experimentSchema>;

export const variantStatsSchema = z.object({
  variant: z.string(),
  users: z.number(),
  calls: z.number(),
  denied: z.number().describe("Calls that a hook refused. They count towards neither the error rate nor the latency."),
  errors: z.number(),
  error_rate: z.number().nullable().describe("From 0 to 1. Null without calls."),
  mean_ms: z.number().nullable(),
  max_ms: z.number().nullable(),
});
export type VariantStats = z.infer<typeof variantStatsSchema>;
