import { z } from "zod";
import { jsonObjectSchema, labelSchema, pageQuerySchema } from "@/lib/contracts";

/** Each type of event, with its title. */
export const EVENT_TYPES = {
  approval_decided: "Approval decided",
  connection_made: "Account connected",
  connection_replaced: "Connection replaced",
  connection_used: "Connection used by another",
  data_key_rotated: "Data key rotated",
  function_tested: "Function tested",
  extension_tested: "Extension tested",
  tokens_revealed: "Tokens revealed",
} as const;
export type EventType = keyof typeof EVENT_TYPES;

export const securityEventSchema = z.object({
  id: z.string(),
  time: z.string(),
  type: z.string().describe(`One of ${Object.keys(EVENT_TYPES).join(", ")}. Later releases may add more.`),
  actor: z.string(),
  makers: z.array(z.string()).describe("Who made the admin key that `actor` names."),
  address: z.string().nullable().describe("The IP address that the request came from."),
  detail: jsonObjectSchema,
});
export type SecurityEvent = z.infer<typeof securityEventSchema>;

export const eventListQuerySchema = pageQuerySchema.extend({ type: labelSchema().optional() });
