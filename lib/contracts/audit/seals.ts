import { z } from "zod";

export const CHAINS = ["calls", "changes"] as const;
export const chainSchema = z.enum(CHAINS);
export type Chain = z.infer<typeof chainSchema>;

const auditProblemSchema = z.object({
  kind: z.enum(["edited", "removed", "inserted", "broken_chain"]),
  chain: chainSchema,
  record_id: z.string().nullable(),
  time: z.string().nullable().describe("Of the record, or else of the seal."),
  seal: z.number().nullable(),
  message: z.string(),
});
export type AuditProblem = z.infer<typeof auditProblemSchema>;

export const verificationSchema = z.object({
  ok: z.boolean(),
  checked: z.number().describe("How many records were compared with their seals."),
  problems: z.array(auditProblemSchema).describe("The first 100."),
  problem_count: z.number(),
  expired_before: z.string().nullable().describe("Retention has deleted the call records older than this."),
  checkpoints: z
    .array(z.object({ chain: chainSchema, seq: z.number(), time: z.string(), hash: z.string() }))
    .describe("The newest seal of each chain. Kept elsewhere, it shows later that nothing was rolled back."),
});
export type Verification = z.infer<typeof verificationSchema>;

const publicKeySchema = z.string().describe("Ed25519, as base64 DER (SPKI).");

const retiredKeySchema = z.object({
  public_key: publicKeySchema,
  retired_at: z.iso.datetime(),
  last_seals: z.record(chainSchema, z.object({ seq: z.number(), hash: z.string() })),
});
export type RetiredAuditKey = z.infer<typeof retiredKeySchema>;

export const auditKeySchema = z.object({
  public_key: publicKeySchema,
  retired_keys: z
    .array(retiredKeySchema)
    .default([])
    .describe("The keys that signed exports before the data key was rotated, oldest first."),
});
export type AuditKey = z.infer<typeof auditKeySchema>;
