import { z } from "zod";
import { jsonSchema, pageQuerySchema, slugSchema } from "@/lib/contracts";
import { removalSchema } from "./runs";

export const INCOMING_PATH = "/api/v1/webhooks/incoming";

export const listenerUrl = (baseUrl: string, listenerId: string) => `${baseUrl}${INCOMING_PATH}/${listenerId}`;

export const receiptSchema = z.object({
  delivery_id: z.string(),
  triggered: z.boolean(),
  run_id: z.string().optional(),
  reason: z.string().optional().describe("Why no run started."),
});
export type Receipt = z.infer<typeof receiptSchema>;

export const DELIVERY_STATUSES = ["accepted", "duplicate", "refused"] as const;
const deliveryStatusSchema = z.enum(DELIVERY_STATUSES);

export const deliverySchema = z.object({
  id: z.string(),
  time: z.string(),
  automation: z.string(),
  listener_id: z.string(),
  event_id: z.string().nullable(),
  source: z.enum(["sender", "test", "replay"]),
  from: z.string().describe("The sender's address, or the admin who sent a test or a replay."),
  status: deliveryStatusSchema,
  http_status: z.number(),
  reason: z.string().nullable().describe("Why it was refused, or started no run."),
  hint: z.string().nullable().describe("The sender's likely mistake. The sender is not told."),
  run_id: z.string().nullable(),
  body: z.string().nullable().describe("Null when it was not read, or not kept."),
  removed: removalSchema.nullable(),
});
export type Delivery = z.infer<typeof deliverySchema>;

export const deliveryListQuerySchema = pageQuerySchema.extend({
  automation: slugSchema.optional(),
  status: deliveryStatusSchema.optional(),
});

export const testEventSchema = z.strictObject({ payload: jsonSchema });

export const replaySchema = z.strictObject({
  unverified: z.boolean().default(false).describe("Needed for a refused delivery, which anyone may have sent."),
});

export const rotationSchema = z.strictObject({
  overlap_s: z
    .int()
    .min(0)
    .max(30 * 86_400)
    .default(86_400)
    .describe("How long the old secret goes on working."),
});

export const rotatedSchema = z.object({
  secret: z.string().describe("Shown only here."),
  previous_secret_expires_at: z.string().nullable(),
});
export type Rotated = z.infer<typeof rotatedSchema>;
