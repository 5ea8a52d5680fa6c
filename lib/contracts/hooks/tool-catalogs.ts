import { z } from "zod";
import { headerValueSchema, httpUrlSchema, slugSchema, type ResourceView } from "@/lib/contracts";

export const MIN_FETCH_INTERVAL_S = 30;

export const toolCatalogSchema = z.strictObject({
  name: slugSchema,
  url: httpUrlSchema.describe("The API's base URL. Its tools are read from /v1/tools below it."),
  api_key: headerValueSchema.nullable().optional().describe("Sent as a bearer token. Write-only."),
  interval_s: z.int().min(MIN_FETCH_INTERVAL_S).max(604_800).default(300).describe("How often it is fetched."),
  enabled: z.boolean().default(true).describe("Off, it is fetched only on request."),
});
export type ToolCatalog = z.infer<typeof toolCatalogSchema>;

export const toolCatalogStatusSchema = z.object({
  tool_count: z.number(),
  fetched_at: z.string().nullable().describe("The last fetch that succeeded."),
  error: z.string().nullable().describe("Why the last fetch failed. The tools of the one before are kept."),
});
export type ToolCatalogStatus = z.infer<typeof toolCatalogStatusSchema>;
export type ToolCatalogView = ResourceView<ToolCatalog> & ToolCatalogStatus;

/** A tool of another gateway. Gatehouse cannot call it, but its hooks can judge it through the hook server. */
export const catalogEntrySchema = z.object({
  catalog: z.string(),
  toolkit: z.string(),
  name: z.string(),
  version: z.string(),
  description: z.string(),
  parameters: z.array(z.string()),
});
export type CatalogEntry = z.infer<typeof catalogEntrySchema>;
