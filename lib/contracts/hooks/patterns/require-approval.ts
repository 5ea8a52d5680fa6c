import { z } from "zod";

const SEVEN_DAYS_S = 7 * 86_400;

export const requireApprovalSchema = z.strictObject({
  wait_s: z
    .int()
    .min(0)
    .max(600)
    .default(45)
    .describe("How long a call is held before the agent is told to try again."),
  expires_s: z.int().min(1).max(SEVEN_DAYS_S).default(3600).describe("How long a request, or its approval, lasts."),
});
