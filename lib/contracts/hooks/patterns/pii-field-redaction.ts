import { z } from "zod";
import { fieldNamesSchema, placeholderSchema } from "./shared";

export const piiFieldRedactionSchema = z.strictObject({
  fields: fieldNamesSchema
    .default(["ssn", "social_security_number", "date_of_birth", "salary", "bank_account"])
    .describe("Whole names at any depth, ignoring case, '_', '-' and spaces."),
  placeholder: placeholderSchema.default("[REDACTED]").describe("What the client gets in place of each value."),
});
export type PiiFieldRedactionOptions = z.infer<typeof piiFieldRedactionSchema>;
