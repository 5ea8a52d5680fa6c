import { z } from "zod";

const THIRTY_ONE_DAYS_S = 31 * 86_400;

export const rateLimitSchema = z.strictObject({
  max_calls: z.int().min(1).max(1_000_000).default(60).describe("How many calls are allowed in any one window."),
  window_s: z.int().min(1).max(THIRTY_ONE_DAYS_S).default(60).describe("The window's length in seconds. It slides."),
  per: z.enum(["user", "tool", "user_and_tool"]).default("user").describe("What has an allowance of its own."),
});
export type RateLimitOptions = z.infer<typeof rateLimitSchema>;
