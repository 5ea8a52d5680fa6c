import { z } from "zod";
import {
  descriptionSchema,
  httpUrlSchema,
  labelSchema,
  secretSchema,
  slugSchema,
  type ResourceView,
} from "@/lib/contracts";

const PRESET_IDS = ["google", "github", "slack", "microsoft"] as const;
export type PresetId = (typeof PRESET_IDS)[number];

export const CLIENT_AUTH_METHODS = ["client_secret_post", "client_secret_basic", "none"] as const;
export type ClientAuthMethod = (typeof CLIENT_AUTH_METHODS)[number];

export const OAUTH_CALLBACK_PATH = "/api/v1/oauth/callback";
export const CLIENT_METADATA_PATH = "/api/v1/oauth/client-metadata.json";

const grantTypeSchema = z
  .enum(["authorization_code", "client_credentials"])
  .describe("Default: `authorization_code`. With `client_credentials`, all calls use Gatehouse's own token.");

const registeredSchema = z.strictObject({
  client_id: labelSchema(2048),
  scopes: z.array(z.string()).optional().describe("Those that the client was registered for."),
  issued_at: z.iso.datetime({ offset: true }),
  secret_expires_at: z.iso.datetime({ offset: true }).optional(),
});
export type Registered = z.infer<typeof registeredSchema>;

const OWN_PARAMS = new Set([
  ...["client_id", "client_secret", "redirect_uri", "state", "code", "refresh_token"],
  ...["code_challenge", "code_challenge_method", "code_verifier"],
]);
const FIXED_PARAMS = new Map([
  ["response_type", "code"],
  ["response_mode", "query"],
  ["grant_type", "authorization_code"],
]);

const paramsSchema = z
  .record(z.string().min(1).max(256), z.union([z.string().max(4096), z.number(), z.boolean()]))
  .superRefine((params, context) => {
    for (const [name, value] of Object.entries(params)) {
      const refuse = (message: string) => context.addIssue({ code: "custom", path: [name], message });
      const fixed = FIXED_PARAMS.get(name);
      if (OWN_PARAMS.has(name)) refuse("Gatehouse sets this parameter itself");
      else if (fixed !== undefined && value !== fixed) refuse(`Only "${fixed}" is supported`);
    }
  });

const requestSchema = z.strictObject({ endpoint: httpUrlSchema.optional(), params: paramsSchema.optional() });

const oauth2Schema = z.strictObject({
  authorization_request: requestSchema.optional().describe("A `scope` among the params is asked for every time."),
  token_request: requestSchema
    .extend({
      auth_method: z
        .enum(CLIENT_AUTH_METHODS)
        .optional()
        .describe("Left out, the secret goes in the body, and in a Basic header if that is refused."),
    })
    .optional()
    .describe("Its params go with refreshes too."),
  user_info: z.strictObject({ endpoint: httpUrlSchema }).optional(),
  revocation: z.strictObject({ endpoint: httpUrlSchema }).optional(),
  pkce: z
    .strictObject({ enabled: z.boolean().default(true), code_challenge_method: z.literal("S256").optional() })
    .optional()
    .describe("On unless the preset is `slack`."),
  issuer: httpUrlSchema.optional().describe("A callback that names another `iss` is refused."),
  require_issuer: z.boolean().optional().describe("Refuse a callback without `iss` too."),
});

export const oauthProviderSchema = z
  .strictObject({
    id: slugSchema,
    description: descriptionSchema.optional(),
    type: z.literal("oauth2").optional(),
    enabled: z.boolean().optional().describe("Default: true. Off, its tools fail and its connections are kept."),
    projects: z
      .array(slugSchema)
      .min(1, "Name at least one project, or leave this out to allow all")
      .optional()
      .describe("Only calls in these projects may use people's connections. Default: every project."),
    provider_id: z
      .enum([...PRESET_IDS, "custom"])
      .optional()
      .describe("A preset. What `oauth2` gives replaces the preset's own."),
    tenant: z
      .string()
      .regex(/^[A-Za-z0-9][A-Za-z0-9.-]{0,252}$/, "Expected a tenant's id or domain")
      .optional()
      .describe("For `microsoft`. Default: `common`."),
    grant_type: grantTypeSchema.optional(),
    step_up: z.boolean().optional().describe("Default: true. Ask for the scopes that a server says a token lacks."),
    client_id: labelSchema(2048),
    client_secret: secretSchema.optional().describe("Write-only."),
    oauth2: oauth2Schema.optional(),
    discovered: z
      .strictObject({
        server_url: httpUrlSchema,
        private_host: z.boolean(),
        registered: z
          .union([registeredSchema, z.literal(false)])
          .optional()
          .describe("The client that Gatehouse registered, and replaces when it ends. `false`: it registered none."),
      })
      .optional()
      .describe("Set when the endpoints came from a server's metadata: they must be public, or on its private host."),
  })
  .superRefine(({ provider_id: preset = "custom", tenant, grant_type, oauth2 }, context) => {
    const refuse = (path: string[], message: string) => context.addIssue({ code: "custom", path, message });
    if (tenant && preset !== "microsoft") refuse(["tenant"], "Only for the microsoft preset");
    if (oauth2?.require_issuer && !oauth2.issuer) refuse(["oauth2", "issuer"], "Required with require_issuer");
    const isMachine = grant_type === "client_credentials";
    if (isMachine && preset !== "custom" && preset !== "microsoft") {
      refuse(["grant_type"], `The ${preset} preset gives tokens only to users`);
    }
    for (const request of ["authorization_request", "token_request"] as const) {
      if (isMachine && request === "authorization_request") continue;
      if (preset === "custom" && !oauth2?.[request]?.endpoint) {
        refuse(["oauth2", request, "endpoint"], "Required unless provider_id names a preset");
      }
    }
  });
export type OAuthProvider = z.infer<typeof oauthProviderSchema>;

export const providerExtrasSchema = z.object({
  redirect_uri: z.string().describe("To register at the provider."),
  has_client_secret: z.boolean(),
  connection_count: z.number(),
  client_in_use: z
    .object({
      client_id: z.string(),
      secret_expires_at: z.string().nullable(),
      status: z.enum(["active", "ended", "refused"]),
    })
    .describe("For new consents. One that has `ended` is replaced with the next link. A `refused` one needs an admin."),
});
export type OAuthProviderView = ResourceView<OAuthProvider> & z.infer<typeof providerExtrasSchema>;

export const discoveryRequestSchema = z.strictObject({
  client_id: labelSchema(2048).optional().describe("For an authorization server that registers no clients itself."),
  client_secret: z.string().min(1).max(65_536).optional(),
  grant_type: grantTypeSchema.optional(),
  registration: z
    .enum(["auto", "metadata_document", "dynamic"])
    .optional()
    .describe("How Gatehouse gets a client when none is given. Default: `auto`."),
});
export type DiscoveryRequest = z.infer<typeof discoveryRequestSchema>;
