import { z } from "zod";
import type { HookEvent } from "@/lib/contracts/audit";
import {
  descriptionSchema,
  httpUrlSchema,
  jsonObjectSchema,
  jsonSchema,
  slugSchema,
  userIdSchema,
  type ResourceView,
} from "@/lib/contracts";

export const ENDPOINTS = ["access", "pre", "post", "health"] as const;
export type Endpoint = (typeof ENDPOINTS)[number];

export const ENDPOINT_OF_EVENT = {
  access: "access",
  pre_tool_use: "pre",
  post_tool_use: "post",
} as const satisfies Record<HookEvent, Endpoint>;

/** A secret is not carried over to another host, so it can be missing from what looks like a small edit. */
const secretText = () => z.string({ error: "Required, and again when an endpoint moves to another host" }).trim();

const pemSchema = z.string().trim().min(1, "Required").max(65_536);
const caSchema = pemSchema.optional().describe("PEM. Trusted for this server in place of the public authorities.");

const authSchema = z.discriminatedUnion("type", [
  z.strictObject({
    type: z.literal("bearer"),
    token: secretText()
      .max(16_384)
      .regex(/^[\x20-\x7e]+$/, "A token is printable ASCII on one line")
      .nullable()
      .describe("Write-only."),
    ca: caSchema,
  }),
  z.strictObject({
    type: z.literal("mtls"),
    cert: pemSchema.describe("PEM: the client certificate, then any intermediates."),
    key: secretText().min(1, "Required").max(65_536).nullable().describe("PEM, not encrypted. Write-only."),
    ca: caSchema,
  }),
]);

export const extensionSchema = z
  .strictObject({
    name: slugSchema,
    description: descriptionSchema.optional(),
    project: slugSchema.nullable().default(null).describe("Null: the whole organization."),
    endpoints: z.partialRecord(z.enum(ENDPOINTS), httpUrlSchema.optional()),
    auth: authSchema.optional(),
    timeout_ms: z.int().min(1).max(60_000).default(5000).describe("For each attempt."),
    retries: z.int().min(0).max(10).default(0).describe("After a 5xx, a timeout or a connection error."),
    cache_ttl_s: z.int().min(0).max(86_400).default(60).describe("How long an access answer is kept for a user."),
    inputs_override: z
      .enum(["replace", "merge"])
      .default("replace")
      .describe("`merge` is for a server that answers with only the inputs that it changes."),
  })
  .superRefine(({ endpoints, auth }, context) => {
    const refuse = (key: Endpoint, message: string) =>
      context.addIssue({ code: "custom", path: ["endpoints", key], message });
    if (!ENDPOINTS.some((key) => endpoints[key])) refuse("pre", "Give at least one endpoint");
    for (const key of ENDPOINTS) {
      // A health check often has a plain port of its own.
      const needsTls = auth?.type === "mtls" && key !== "health";
      if (needsTls && /^http:/i.test(endpoints[key] ?? "")) refuse(key, "A client certificate needs an https:// URL");
    }
  });
export type Extension = z.infer<typeof extensionSchema>;

/** Whether every one of `endpoints` is on a host that `previous` already used, and so may get its credential. */
export function staysOnSameHosts(endpoints: unknown, previous: Extension["endpoints"]): boolean {
  const originsOf = (urls: unknown) =>
    Object.values(urls ?? {}).flatMap((url) => (URL.canParse(url) ? new URL(url).origin : []));
  const known = originsOf(previous);
  return originsOf(endpoints).every((origin) => known.includes(origin));
}

export const extensionHealthSchema = z.object({
  status: z
    .enum(["unknown", "healthy", "degraded", "unhealthy", "unreachable"])
    .describe("From the last health check. `unknown` before the first, and without a health endpoint."),
  error: z.string().nullable(),
  checked_at: z.string().nullable(),
  recent: z
    .object({
      requests: z.number(),
      errors: z.number(),
      median_ms: z.number().nullable(),
      p95_ms: z.number().nullable(),
      last_error: z.object({ time: z.string(), message: z.string() }).nullable(),
    })
    .describe("The latest requests that hooks made from this replica."),
});
export type ExtensionHealth = z.infer<typeof extensionHealthSchema>;
export type ExtensionView = ResourceView<Extension> & ExtensionHealth;

export const extensionTestSchema = z.strictObject({
  endpoint: z.enum(ENDPOINTS),
  user: userIdSchema.default("test@example.org"),
  tool: z.string().max(200).optional().describe("A tool of the catalog. Left out, a made-up one."),
  input: jsonObjectSchema.default({}),
  output: jsonSchema.optional(),
});
export type ExtensionTest = z.infer<typeof extensionTestSchema>;

export const extensionTestResultSchema = z.object({
  status: z.enum(["ALLOWED", "MUTATED", "DENIED", "ERROR", "TIMEOUT"]).describe("What a hook would record."),
  reason: z.string(),
  request: z.object({ method: z.string(), url: z.string(), body: jsonSchema.optional() }),
  reply: z.object({ status: z.number(), body: jsonSchema }).nullable(),
  duration_ms: z.number(),
});
export type ExtensionTestResult = z.infer<typeof extensionTestResultSchema>;
