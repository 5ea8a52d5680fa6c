import { z } from "zod";
import { jsonObjectSchema, jsonSchema } from "@/lib/contracts";
import { invalid, issuesOf } from "@/lib/contracts/errors";
import { isJsonObject, RawNumber, type Json, type JsonObject } from "@/lib/contracts/json";

// The configurations of Arcade's example hook servers, read as leniently as their Go parser reads them:
// null is the same as absent, any scalar is text, and `yes` is true.

const text = z.preprocess(
  (value) =>
    ["number", "boolean"].includes(typeof value) || value instanceof RawNumber ? String(value) : (value ?? ""),
  z.string(),
);
const required = text.refine((value) => value.trim() !== "", "Required");
const flag = z.union([z.boolean(), z.stringbool()], "Expected true or false").nullish();
const listOf = <Item extends z.ZodType>(item: Item) => z.preprocess((value) => value ?? [], z.array(item));

const serverSchema = z.object({ name: text, uri: text, type: text });
export type FileServer = z.infer<typeof serverSchema>;

const who = { user_id: text, toolkit: text, tool: text, action: text };
const call = { ...who, execution_id: text, error_message: text };
const section = <Rule extends z.ZodType>(rule: Rule) =>
  z.object({ default_action: text, rules: listOf(rule) }).nullish();

const preOverrideSchema = z.object({
  inputs: jsonObjectSchema.nullish(),
  secrets: z.record(z.string(), text).nullish(),
  headers: z.record(z.string(), text).nullish(),
  server: serverSchema.nullish(),
});

const variantSchema = z.object({
  name: text,
  weight: z.number().min(0).nullish(),
  version: text,
  server: serverSchema.nullish(),
  server_name: text,
  server_uri: text,
  server_type: text,
});
const experimentSchema = z.object({
  name: text,
  toolkit: text,
  tool: text,
  enabled: flag,
  mode: text,
  variants: listOf(variantSchema),
  user_targeting: z.object({ include: listOf(text), exclude: listOf(text) }).nullish(),
});
export type FileExperiment = z.infer<typeof experimentSchema>;

const piiMode = text.pipe(z.enum(["", "redact", "block"], "Expected redact or block"));
const customPatterns = listOf(z.object({ name: text, pattern: text, replacement: text }));
const piiSchema = z
  .object({
    enabled: flag,
    mode: piiMode,
    action: piiMode,
    types: z
      .object({
        email: flag,
        ip_address: flag,
        ipv4: flag,
        ssn: flag,
        phone_number: flag,
        phone: flag,
        credit_card: flag,
        date_of_birth: flag,
      })
      .nullish(),
    custom_patterns: customPatterns,
    custom: customPatterns,
  })
  .refine(({ mode, action }) => !mode || !action || mode === action, {
    path: ["action"],
    message: "It says the opposite of `mode`: keep one of the two",
  });

const contentPattern = { name: text, pattern: required, replacement: text, message: text };

/** The keys that each kind of server reads. */
const SHAPES = {
  rules: {
    access: section(z.object({ ...who, reason: text })),
    pre: section(z.object({ ...call, input_match: text, override: preOverrideSchema.nullish() })),
    post: section(
      z.object({
        ...call,
        success: flag,
        output_match: text,
        override: z.object({ output: jsonSchema.optional() }).nullish(),
      }),
    ),
    pii: piiSchema.nullish(),
    ab_testing: z
      .object({
        enabled: flag,
        tool_registry: z.object({ base_url: text, api_key: text }).nullish(),
        experiments: listOf(experimentSchema),
      })
      .nullish(),
    arcade: z
      .object({ enabled: flag, api_url: text, api_key: text, fetch_interval_seconds: z.int().nullish() })
      .nullish(),
  },
  content: {
    blocked_keywords: listOf(required),
    blocked_toolkits: listOf(required),
    // On input a match blocks the call, whatever its action says.
    blocked_input_patterns: listOf(z.object({ ...contentPattern, action: text })),
    blocked_output_patterns: listOf(
      z.object({ ...contentPattern, action: text.pipe(z.enum(["block", "replace"], "Expected block or replace")) }),
    ),
  },
  users: { blocked_users: listOf(z.object({ user_id: required, reason: text })) },
  experiments: { experiments: listOf(experimentSchema), registry_url: text, registry_key: text },
};
export type ServerKind = keyof typeof SHAPES;

const fileSchema = z.object({ ...SHAPES.rules, ...SHAPES.content, ...SHAPES.users, ...SHAPES.experiments });
export type HookServerFile = z.infer<typeof fileSchema>;

/** The kinds of server that a document with these top-level keys configures. */
export function serverKindsOf(keys: readonly string[]): ServerKind[] {
  return (Object.keys(SHAPES) as ServerKind[]).filter((kind) => keys.some((key) => Object.hasOwn(SHAPES[kind], key)));
}

/** None of these keys is in a Gatehouse document. One that has Gatehouse's keys too is taken as that, and refused. */
export function isHookServerFile(document: Json, ownKeys: readonly string[]): document is JsonObject {
  const keys = isJsonObject(document) ? Object.keys(document) : [];
  return serverKindsOf(keys).length > 0 && !keys.some((key) => ownKeys.includes(key));
}

/** Throws for a value of the wrong type. */
export function readHookServerFile(document: JsonObject): HookServerFile {
  const parsed = fileSchema.safeParse(document);
  if (!parsed.success) throw invalid(issuesOf(parsed.error));
  return parsed.data;
}
