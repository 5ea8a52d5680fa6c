import { z } from "zod";
import { runStatusSchema } from "./runs";
import { conditionSchema, stepsSchema } from "./steps";
import {
  descriptionSchema,
  httpUrlSchema,
  labelSchema,
  slugSchema,
  timestampSchema,
  type ResourceView,
} from "@/lib/contracts";
import type { JsonObject } from "@/lib/contracts/json";

const enabled = z.boolean().default(true);
const hmacSecretSchema = z.string().min(8, "Use at least 8 characters").max(1024);
const filter = conditionSchema.optional().describe("CEL over `ctx.trigger`. When it is false, no run starts.");

const webhookTriggerSchema = z
  .strictObject({
    type: z.literal("webhook"),
    enabled,
    auth: z.enum(["hmac", "jwt"]).default("hmac"),
    allowed_cidrs: z.array(z.string().trim().max(64)).max(256).default([]).describe("Empty: any address."),
    jwks_url: httpUrlSchema.optional(),
    secret: hmacSecretSchema.optional().describe("Write-only. Generated unless given."),
    previous_secret: hmacSecretSchema.optional().describe("Write-only. Also accepted until it expires."),
    previous_secret_expires_at: timestampSchema.optional(),
    secret_generated: z.boolean().optional().describe("Set by Gatehouse, and never shown."),
    listener_id: z.string().optional().describe("Read-only."),
    url: z.string().optional().describe("Read-only."),
  })
  .superRefine((trigger, context) => {
    const refuse = (field: string, message: string) => context.addIssue({ code: "custom", path: [field], message });
    if (trigger.auth === "jwt" && !trigger.jwks_url) refuse("jwks_url", "JWT authentication needs a JWKS URL");
    if (trigger.auth === "hmac" && trigger.jwks_url) refuse("jwks_url", "A JWKS URL is for `auth: jwt`");
    if (trigger.previous_secret && !trigger.previous_secret_expires_at) {
      refuse("previous_secret_expires_at", "Say when the previous secret stops working");
    }
  });
export type WebhookTrigger = z.infer<typeof webhookTriggerSchema>;

const triggerSchema = z.discriminatedUnion("type", [
  webhookTriggerSchema,
  z.strictObject({ type: z.literal("manual"), enabled }),
  z.strictObject({
    type: z.literal("schedule"),
    enabled,
    cron: labelSchema(200),
    timezone: labelSchema().default("UTC"),
  }),
  z.strictObject({
    type: z.literal("hook_denial"),
    enabled,
    hooks: z.array(labelSchema()).default([]).describe("Empty: any hook."),
    if: filter,
    max_per_minute: z.int().min(1).max(1000).default(10).describe("Runs for one user, on each replica."),
  }),
  z.strictObject({ type: z.literal("approval_requested"), enabled, if: filter }),
]);
export type Trigger = z.infer<typeof triggerSchema>;
export type TriggerType = Trigger["type"];

/** What `ctx.trigger` holds, for the triggers whose payload Gatehouse makes. */
export const TRIGGER_EXAMPLES: Partial<Record<TriggerType, JsonObject>> = {
  schedule: { time: "2030-01-07T09:00:00.000Z" },
  hook_denial: {
    call_id: "",
    time: "2030-01-07T09:00:00.000Z",
    user: "dana@example.org",
    project: "default",
    tool: "files_read_file",
    server: "files",
    hook: "Guard secrets",
    ran: false,
    reason: "The path is a sensitive file",
    url: "",
  },
  approval_requested: {
    approval_id: "",
    user: "dana@example.org",
    tool: "github_delete_repo",
    hook: "Ask first",
    automation: null,
    message: null,
    expires_at: "2030-01-07T09:00:00.000Z",
    url: "",
  },
};

export const draftSchema = z.strictObject({ steps: stepsSchema });

export const automationSchema = z.strictObject({
  name: slugSchema,
  description: descriptionSchema.optional(),
  published: z.boolean().default(false).describe("Whether `steps` run when the trigger fires."),
  trigger: triggerSchema.default({ type: "manual", enabled: true }),
  steps: stepsSchema.default([]),
  draft: draftSchema.optional().describe("Edits that wait to be published, while `steps` go on running."),
  version: z.int().optional().describe("Read-only. Counts the publications."),
});
export type Automation = z.infer<typeof automationSchema>;

export const automationExtrasSchema = z.object({
  listener_id: z.string().optional(),
  url: z.string().optional(),
  next_run_at: z.string().optional(),
  last_run: z.object({ id: z.string(), status: runStatusSchema, time: z.string() }).nullable(),
});
export type AutomationView = ResourceView<Automation> & z.infer<typeof automationExtrasSchema>;

/** Why the trigger starts no run, or undefined when it does. */
export function whyIdle({ published, trigger }: Automation): string | undefined {
  if (!published) return "The automation is a draft: it is not published";
  return trigger.enabled ? undefined : "The automation's trigger is switched off";
}
