import { z } from "zod";
import { maskingShape } from "./masking";
import { fieldNamesSchema, placeholderSchema } from "./shared";

export const piiFieldRedactionSchema = z.strictObject({
  fields: fieldNamesSchema
    .default(["ssn", "social_security_number", "date_of_birth", "salary", "bank_account"])
    .describe("Whole names at any depth, ignoring case, '_', '-' and spaces."),
  placeholder: placeholderSchema.default("[REDACTED]").describe("What the client gets in place of each value."),
  mode: z
    .enum(["redact", "tokenize"])
    .default("redact")
    .describe("Replace each value with the placeholder, or with a token that can come back."),
  unlocated: z
    .enum(["allow", "deny"])
    .default("allow")
    .describe("What happens to an output in which a listed name heads data whose values cannot be located."),
  ...maskingShape,
});
export type PiiFieldRedactionOptions = z.infer<typeof piiFieldRedactionSchema>;
