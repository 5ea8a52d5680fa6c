import { z } from "zod";
import { pageQuerySchema, slugSchema, userIdSchema } from "@/lib/contracts";

export const CONNECTIONS_PAGE = "/settings/connections";

/** One user's account at a provider, for one server. */
export const connectionSchema = z.object({
  id: z.string(),
  user: z.string(),
  server: z.string(),
  provider: z.string(),
  account: z.string().nullable().describe("The user's name at the provider, if it tells."),
  scopes: z.array(z.string()).describe("As the provider granted them."),
  status: z
    .enum(["active", "expired", "unavailable"])
    .describe("`expired`: the user must connect again. `unavailable`: it does not work now, but may again."),
  problem: z.string().nullable().describe("Why it is not `active`."),
  time: z.string().describe("The latest consent."),
});
export type ConnectionView = z.infer<typeof connectionSchema>;

export const connectionQuerySchema = pageQuerySchema.extend({
  user: userIdSchema.optional(),
  server: slugSchema.optional(),
  provider: slugSchema.optional(),
});
export type ConnectionQuery = z.infer<typeof connectionQuerySchema>;

export const connectableSchema = z.object({ server: z.string(), provider: z.string(), connected: z.boolean() });
export type Connectable = z.infer<typeof connectableSchema>;

export const connectRequestSchema = z.strictObject({
  server: slugSchema,
  user: userIdSchema.optional().describe("Default: the caller. Only a super admin may name another."),
});
export type ConnectRequest = z.infer<typeof connectRequestSchema>;

export const connectResultSchema = z.object({
  url: z.string().nullable().describe("The link for the user. Null: already connected, and the tools were read anew."),
});
export type ConnectResult = z.infer<typeof connectResultSchema>;

/** What the page behind a link shows to the user whom it is for. */
export const consentSchema = z.object({
  user: z.string(),
  server: z.string(),
  server_host: z.string(),
  provider: z.string(),
  scopes: z.array(z.string()),
  url: z.string().describe("The provider's consent page."),
});
export type ConsentView = z.infer<typeof consentSchema>;
