import { z } from "zod";
import {
  descriptionSchema,
  headerNameSchema,
  headerValueSchema,
  httpUrlSchema,
  jsonObjectSchema,
  secretNameSchema,
  secretSchema,
  slugSchema,
  type ResourceView,
} from "@/lib/contracts";
import { classificationSchema } from "./tools";

export const BUILTIN_TOOLSETS = ["gatehouse", "demo"] as const;

/** The MCP revisions, newest first. The first is the stateless one. */
export const REVISIONS = ["2026-07-28", "2025-11-25", "2025-06-18", "2025-03-26", "2024-11-05"] as const;

export const toolAuthSchema = z.strictObject({
  provider: slugSchema,
  scopes: z.array(z.string().regex(/^\S+$/, "A scope has no spaces")).default([]),
});
export type ToolAuth = z.infer<typeof toolAuthSchema>;

export const toolSettingsSchema = z.strictObject({
  classification: classificationSchema.optional(),
  enabled: z.boolean().optional(),
  auth: toolAuthSchema.optional().describe("Replaces the server's provider and scopes for this tool."),
  service_domains: z.array(z.string().min(1)).optional().describe("Told to extensions, such as `crm`."),
  operations: z.array(z.string().min(1)).optional().describe("Told to extensions, such as `read`."),
  extras: jsonObjectSchema.optional().describe("Told to extensions as it is."),
});
export type ToolSettings = z.infer<typeof toolSettingsSchema>;

export const serverSchema = z
  .strictObject({
    name: slugSchema,
    description: descriptionSchema.optional(),
    url: httpUrlSchema.optional().describe("`${secret:NAME}` in its path or query stands for one of `secrets`."),
    transport: z.enum(["http", "sse"]).optional().describe("Left out, Streamable HTTP is tried, then legacy SSE."),
    protocol: z
      .enum(["auto", ...REVISIONS])
      .default("auto")
      .describe("The MCP revision to ask the server for. `auto` takes the newest that it speaks."),
    headers: z
      .record(headerNameSchema, headerValueSchema.nullable())
      .optional()
      .describe("Write-only. `${secret:NAME}` stands for one of `secrets`."),
    secrets: z.record(secretNameSchema, secretSchema).optional().describe("Write-only."),
    command: z.string().trim().min(1).optional(),
    args: z.array(z.string()).optional().describe("`${secret:NAME}` stands for one of `secrets`."),
    cwd: z.string().trim().min(1).nullable().default(null).describe("The folder in which the command runs."),
    env: z.record(secretNameSchema, secretSchema).optional().describe("Write-only."),
    builtin: z.enum(BUILTIN_TOOLSETS).optional().describe("A set of Gatehouse's own tools."),
    prefix: z
      .string()
      .regex(/^[A-Za-z0-9_-]{0,63}$/, "Use up to 63 letters, digits, '_' or '-'")
      .optional()
      .describe("Default: `<name>_`."),
    access: z.enum(["everyone", "granted"]).default("everyone"),
    timeout_ms: z.int().min(1).max(3_600_000).default(60_000),
    on_change: z.enum(["flag", "quarantine"]).default("flag"),
    sessions: z
      .enum(["auto", "shared", "per_user"])
      .optional()
      .describe(
        "`per_user` gives each user a session or process of their own. `auto` does so if the server hands out a session id. Default: `auto`, but a server that is stored as `shared` stays so.",
      ),
    check_input: z
      .enum(["lenient", "strict", "off"])
      .default("lenient")
      .describe("`lenient` brings an input to the types of the tool's schema before the pre hooks."),
    auth: toolAuthSchema.optional(),
    tools: z.record(z.string().min(1), toolSettingsSchema).default({}).describe("By the upstream's own tool name."),
  })
  .superRefine((server, context) => {
    const refuse = (key: string, message: string) => context.addIssue({ code: "custom", path: [key], message });
    if ([server.url, server.command, server.builtin].filter(Boolean).length !== 1) {
      refuse("url", "Give exactly one of url, command or builtin");
    }
    if (server.cwd && !server.command) refuse("cwd", "Only for a server with a command");
    if (server.transport === "sse" && server.protocol === REVISIONS[0]) {
      refuse("protocol", `${REVISIONS[0]} does not run over legacy SSE`);
    }
    const belongsTo = { transport: "url", headers: "url", auth: "url", args: "command", env: "command" } as const;
    for (const key of Object.keys(belongsTo) as (keyof typeof belongsTo)[]) {
      const isSet = Object.keys(server[key] ?? {}).length > 0;
      if (isSet && !server[belongsTo[key]]) refuse(key, `Only for a server with a ${belongsTo[key]}`);
    }
  });
export type Server = z.infer<typeof serverSchema>;

export const serverHealthSchema = z.object({
  status: z.enum(["connecting", "healthy", "unreachable"]),
  error: z.string().nullable(),
  tool_count: z.number(),
  warnings: z
    .array(z.string())
    .describe("Such as name collisions, or settings for tools that the server does not have."),
});
export type ServerHealth = z.infer<typeof serverHealthSchema>;
export type ServerView = ResourceView<Server> & ServerHealth;
