import { z } from "zod";
import { labelSchema } from "@/lib/contracts";
import { maskingShape } from "./masking";
import { isRegion } from "./regions";
import { placeholderSchema } from "./shared";

const DEFAULT_TYPES = ["email", "ip_address", "ssn", "phone_number", "credit_card", "date_of_birth"] as const;
export const PII_TYPES = [...DEFAULT_TYPES, "secret", "iban", "national_id", "person_name", "street_address"] as const;
export type PiiType = (typeof PII_TYPES)[number];

export const MAX_CUSTOM_PATTERNS = 100;
const MAX_REGIONS = 50;

const customPatternSchema = z.strictObject({
  name: labelSchema().describe("Names the finding in the audit."),
  pattern: z.string().min(1, "Required").max(1024).describe("A regular expression in RE2 syntax, such as EMP-\\d{6}."),
  replacement: placeholderSchema.default("[REDACTED]").describe("What stands in place of each match, as plain text."),
  message: z.string().max(1000).optional().describe("What the client is told when a match blocks the call."),
});

export const piiDetectionSchema = z
  .strictObject({
    mode: z
      .enum(["redact", "tokenize", "block"])
      .default("redact")
      .describe("Replace what is found with a placeholder or with a token that can come back, or deny the call."),
    types: z
      .array(z.enum(PII_TYPES))
      .default([...DEFAULT_TYPES])
      .describe("What to look for. `secret` finds passwords, API keys, tokens and private keys."),
    regions: z
      .array(z.string().refine(isRegion, "Expected a country's two-letter code in capitals, such as US or GB"))
      .max(MAX_REGIONS)
      .default(["US"])
      .describe("Countries whose national phone numbers are found without a label, such as US, GB or DE."),
    custom_patterns: z
      .array(customPatternSchema)
      .max(MAX_CUSTOM_PATTERNS)
      .default([])
      .describe("Your own kinds of personal data."),
    ...maskingShape,
  })
  .refine(({ types, custom_patterns }) => types.length + custom_patterns.length > 0, {
    path: ["types"],
    message: "Choose a type or add a custom pattern",
  });
export type PiiDetectionOptions = z.infer<typeof piiDetectionSchema>;

/** The body of `POST /api/v1/hooks/try-pii`. */
export const piiTrialRequestSchema = z.strictObject({
  text: z.string().max(65_536),
  options: piiDetectionSchema.prefault({}),
});

export const piiTrialSchema = z.object({
  redacted: z.string(),
  findings: z.array(z.object({ type: z.string(), start: z.number(), end: z.number() })),
});
export type PiiTrial = z.infer<typeof piiTrialSchema>;
