import { auditKeySchema, verificationSchema } from "@/lib/contracts/audit/seals";
import { route } from "@/lib/server/http/route";

export const sealRoutes = [
  route({
    method: "POST",
    path: "/api/v1/audit/verify",
    summary: "Seal what is unsealed, then check every record against the hash chain",
    access: "read",
    response: verificationSchema,
    handle: ({ runtime }) => runtime.seals.verify(),
  }),
  route({
    method: "GET",
    path: "/api/v1/audit/public-key",
    summary: "The key that checks the audit's seals",
    access: "read",
    response: auditKeySchema,
    handle: ({ runtime }) => ({ public_key: runtime.seals.publicKey, retired_keys: runtime.seals.retiredKeys }),
  }),
];
