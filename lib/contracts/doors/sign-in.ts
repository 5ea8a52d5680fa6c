import { z } from "zod";
import { pageQuerySchema, userIdSchema } from "@/lib/contracts";

const clientFacts = {
  name: z.string().nullable().describe("What the client calls itself. Nothing vouches for it."),
  publisher: z.string().nullable().describe("The host of its metadata document. Null if it registered itself."),
  destination: z.string().describe("The host of its redirect URL, after the scheme if that is an app's own."),
};

export const clientConsentSchema = z.object({
  ...clientFacts,
  is_local: z.boolean().describe("Whether the code goes to a program on the person's own device."),
  user: z.string(),
  project: z.string(),
});
export type ClientConsent = z.infer<typeof clientConsentSchema>;

export const consentAnswerSchema = z.strictObject({ decision: z.enum(["allow", "deny"]) });
export type ConsentAnswer = z.infer<typeof consentAnswerSchema>;

export const consentResultSchema = z.object({ url: z.string().describe("Where the browser goes next.") });
export type ConsentResult = z.infer<typeof consentResultSchema>;

export const signedInClientSchema = z.object({
  id: z.string().describe("The `key_id` of its calls in the audit."),
  time: z.string(),
  user: z.string(),
  client_id: z.string(),
  ...clientFacts,
  renewed_at: z.string().nullable().describe("When it last got tokens."),
});
export type SignedInClientView = z.infer<typeof signedInClientSchema>;

export const signedInClientQuerySchema = pageQuerySchema.extend({ user: userIdSchema.optional() });
export type SignedInClientQuery = z.infer<typeof signedInClientQuerySchema>;
