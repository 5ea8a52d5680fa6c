import { z } from "zod";
import { hookEventSchema } from "./audit";
import { descriptionSchema, jsonObjectSchema, labelSchema, slugSchema } from "./common";

export const hookSchema = z.strictObject({
  name: labelSchema(100),
  description: descriptionSchema.optional(),
  event: hookEventSchema,
  pattern: z.string().optional(),
  options: jsonObjectSchema.optional(),
  function: slugSchema.optional(),
  extension: slugSchema.optional(),
  filter: z.string().max(4096).optional().describe("A CEL expression. Empty matches every call."),
  priority: z.int().min(0).max(1000).default(100),
  enabled: z.boolean().default(true),
  mode: z.enum(["enforce", "shadow"]).default("enforce"),
  project: slugSchema.nullable().default(null),
  phase: z.enum(["before", "after"]).default("before"),
  failure_mode: z.enum(["closed", "open"]).default("closed"),
  timeout_ms: z.int().min(1).max(60_000).nullable().default(null),
});
export type Hook = z.infer<typeof hookSchema>;

export const filterCheckRequestSchema = z.strictObject({ filter: z.string().max(4096), event: hookEventSchema });

export const filterCheckSchema = z.object({
  error: z.object({ message: z.string(), offset: z.number() }).nullable(),
  tools: z
    .array(z.object({ name: z.string(), match: z.enum(["always", "depends"]) }))
    .describe("The tools that the filter can match. `depends`: on the user, the input or the output."),
});
export type FilterCheck = z.infer<typeof filterCheckSchema>;
