import { z } from "zod";
import { headerNameSchema, headerValueSchema, jsonObjectSchema, jsonSchema } from "@/lib/contracts";

// What Gatehouse takes from a Contextual Access hook server. Unknown keys are allowed, as the contract grows, and
// null stands for an absent key, which is how many serializers write one.

/** Read into a `Map`, since a zod record drops `__proto__`, which an upstream may name a tool. */
const mapOf = <Value extends z.ZodType>(value: Value) =>
  jsonObjectSchema.transform((object): unknown => new Map(Object.entries(object))).pipe(z.map(z.string(), value));

const versionsSchema = z.array(z.object({ version: z.string().nullish() })).nullable();

const toolkitsOf = <Tool extends z.ZodType>(tool: Tool) => mapOf(z.object({ tools: mapOf(tool).nullish() }).nullable());

export const onlySchema = toolkitsOf(versionsSchema);
/** A tool's name is enough to deny it, so that a fault beside the name cannot make a hook fail open. */
export const denySchema = toolkitsOf(z.unknown());

/** All that a denial needs. Whatever else is wrong with the reply, it stands. */
export const denialSchema = z.object({
  code: z.enum(["CHECK_FAILED", "RATE_LIMIT_EXCEEDED"]),
  error_message: z.string().optional().catch(undefined),
});

const okSchema = z.object({ code: z.literal("OK", "Expected OK, CHECK_FAILED or RATE_LIMIT_EXCEEDED") });
const secretsSchema = z.record(z.string(), z.string());

export const preReplySchema = okSchema.extend({
  override: z
    .object({
      inputs: jsonObjectSchema.nullish(),
      secrets: z.union([z.array(secretsSchema), secretsSchema]).nullish(),
      headers: z
        .record(headerNameSchema.regex(/^(?!host$)/i, "A hook cannot set the host"), headerValueSchema)
        .nullish(),
      server: z.union([z.string(), z.object({ name: z.string().nullish(), uri: z.string().nullish() })]).nullish(),
    })
    .nullish(),
});
export type PreOverride = NonNullable<z.infer<typeof preReplySchema>["override"]>;

export const postReplySchema = okSchema.extend({
  override: z.object({ output: jsonSchema.optional(), content: z.array(jsonObjectSchema).nullish() }).nullish(),
});

export const healthReplySchema = z.object({ status: z.enum(["healthy", "degraded", "unhealthy"]) });
