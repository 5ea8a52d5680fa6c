import { z } from "zod";
import { httpUrlSchema, jsonObjectSchema, jsonSchema, userIdSchema } from "@/lib/contracts";

// These shapes are those of the @arcadeai/arcadejs client.

const TOOL_FORMATS = ["arcade", "openai", "anthropic"] as const;
const toolFormatSchema = z.enum(TOOL_FORMATS);
export type ToolFormat = z.infer<typeof toolFormatSchema>;

export const toolQuerySchema = z.object({
  user_id: userIdSchema.optional(),
  format: toolFormatSchema.optional().describe("For `/formatted_tools`."),
  include_format: z
    .string()
    .transform((list) => list.split(","))
    .pipe(z.array(toolFormatSchema))
    .optional(),
});
export type ToolQuery = z.infer<typeof toolQuerySchema>;

export const toolListQuerySchema = toolQuerySchema.extend({
  toolkit: z.string().optional(),
  filter: z.string().optional().describe("JSON: `service_domains`, `operations`, the behaviour flags and `extras`."),
  limit: z.coerce.number().int().min(1).max(1000).default(100),
  offset: z.coerce.number().int().min(0).default(0),
});
export type ToolListQuery = z.infer<typeof toolListQuerySchema>;

export const toolPageSchema = z.object({
  items: z.array(jsonObjectSchema),
  limit: z.number(),
  offset: z.number(),
  page_count: z.number().describe("The items on this page."),
  total_count: z.number(),
});

const toolRequestSchema = z.object({
  tool_name: z.string().min(1).max(1024),
  tool_version: z.string().max(256).nullish(),
  user_id: userIdSchema,
});

export const authorizeRequestSchema = toolRequestSchema.extend({ next_uri: httpUrlSchema.nullish() });
export type AuthorizeRequest = z.infer<typeof authorizeRequestSchema>;

export const executeRequestSchema = toolRequestSchema.extend({
  input: jsonObjectSchema.nullish(),
  run_at: z.null("Scheduling is not supported: use an automation").optional(),
});
export type ExecuteRequest = z.infer<typeof executeRequestSchema>;

export const authStatusQuerySchema = z.object({
  id: z.string().max(128),
  wait: z.coerce.number().min(0).default(0).describe("Seconds to wait for the flow to end; at most 20 are."),
});

export const authorizationSchema = z.object({
  id: z.string(),
  status: z.enum(["pending", "completed"]),
  user_id: z.string().optional(),
  provider_id: z.string().optional(),
  scopes: z.array(z.string()).optional(),
  url: z.string().optional().describe("The provider's consent page, for the service to show to its user."),
  context: z.object({ user_info: jsonObjectSchema.optional() }).optional().describe("Never holds a token."),
});
export type AuthorizationView = z.infer<typeof authorizationSchema>;

export const executionSchema = z.object({
  id: z.string().describe("The audit record's id."),
  execution_id: z.string(),
  execution_type: z.literal("immediate"),
  status: z.enum(["success", "failed"]),
  success: z.boolean(),
  duration: z.number().describe("Milliseconds."),
  finished_at: z.string(),
  output: z.object({
    value: jsonSchema.optional(),
    error: z.object({ kind: z.string(), message: z.string(), can_retry: z.boolean() }).optional(),
  }),
});
export type Execution = z.infer<typeof executionSchema>;
