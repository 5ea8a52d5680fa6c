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
  bind_secrets: z
    .boolean()
    .default(false)
    .describe(
      "Whether a stored secret must be given again for a new origin or command. Off, such a change only warns.",
    ),
  approvals_require_sign_in: z
    .boolean()
    .default(false)
    .describe("Whether only a signed-in person may approve or reject a request. On, no key may."),
  key_makers_may_approve: z
    .boolean()
    .default(false)
    .describe("Whether the admin who made an agent or service key may approve the calls that others make with it."),
  advertise_client_metadata_documents: z
    .boolean()
    .default(true)
    .describe("Whether MCP clients are told that a URL may be their client id. Off, they register instead."),
});
export type Settings = z.infer<typeof settingsSchema>;
