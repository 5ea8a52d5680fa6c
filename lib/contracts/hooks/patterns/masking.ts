import { z } from "zod";

const DAY_S = 86_400;

/** The options of both patterns that put placeholders or tokens into a result. They count only after the call. */
export const maskingShape = {
  restore: z
    .string()
    .max(4096)
    .optional()
    .describe("CEL over a later call: whether its tool gets the real value. Empty: only the server that it came from."),
  expires_s: z
    .int()
    .min(1)
    .max(365 * DAY_S)
    .default(DAY_S)
    .describe("How long a value is kept after its token was last given or restored."),
  write_back: z
    .enum(["deny", "allow"])
    .default("deny")
    .describe("Whether a placeholder, or a token that cannot be restored, may be written to the server it came from."),
};

export type MaskingOptions = z.infer<z.ZodObject<typeof maskingShape>> & { mode: "redact" | "tokenize" | "block" };

export const TOKENIZE_NEEDS_RESULT =
  "Tokens stand for values in a result, so `tokenize` runs only on post_tool_use. Before the call, use redact or block";
