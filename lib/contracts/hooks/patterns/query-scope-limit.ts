import { z } from "zod";
import { fieldNamesSchema } from "./shared";

export const queryScopeLimitSchema = z.strictObject({
  fields: fieldNamesSchema
    .default(["limit", "page_size", "count", "max_results"])
    .describe(
      "Whole names at any depth, ignoring case, '_', '-' and spaces. A value that is written or searched for is never changed.",
    ),
  max: z.int().min(1).default(100).describe("Larger values, and negative ones that mean no limit, become this."),
});
export type QueryScopeLimitOptions = z.infer<typeof queryScopeLimitSchema>;
