import { z } from "zod";

export const settingsSchema = z.strictObject({
  audit_retention_days: z
    .int()
    .min(1)
    .max(36_500)
    .nullable()
    .default(null)
    .describe("Call records older than this are deleted. Null keeps them for ever."),
  audit_payloads: z.boolean().default(true).describe("Whether call records keep input and output."),
});
export type Settings = z.infer<typeof settingsSchema>;
