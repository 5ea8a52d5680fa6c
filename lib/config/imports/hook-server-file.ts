import { z } from "zod";
import { jsonObjectSchema, jsonSchema } from "@/lib/contracts";
import { invalid, issuesOf, joinPath, type Issue } from "@/lib/contracts/errors";
import { isJsonObject, RawNumber, type Json, type JsonObject } from "@/lib/contracts/json";

// The configuration of Arcade's example hook server, read as leniently as its Go parser reads it:
// null is the same as absent, any scalar is text, and `yes` is true.

const text = z.preprocess(
  (value) =>
    ["number", "boolean"].includes(typeof value) || value instanceof RawNumber ? String(value) : (value ?? ""),
  z.string(),
);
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

const experimentSchema = z.object({
  name: text,
  toolkit: text,
  tool: text,
  enabled: flag,
  variants: listOf(z.object({ name: text, weight: z.number().min(0).nullish(), server: serverSchema.nullish() })),
  user_targeting: z.object({ include: listOf(text), exclude: listOf(text) }).nullish(),
});
export type FileExperiment = z.infer<typeof experimentSchema>;

const fileSchema = z.object({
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
  pii: z
    .object({
      enabled: flag,
      mode: text,
      types: z
        .object({
          email: flag,
          ip_address: flag,
          ssn: flag,
          phone_number: flag,
          credit_card: flag,
          date_of_birth: flag,
        })
        .nullish(),
      custom_patterns: listOf(z.object({ name: text, pattern: text, replacement: text })),
    })
    .nullish(),
  ab_testing: z.object({ enabled: flag, experiments: listOf(experimentSchema) }).nullish(),
  arcade: z
    .object({ enabled: flag, api_url: text, api_key: text, fetch_interval_seconds: z.int().nullish() })
    .nullish(),
});
export type HookServerFile = z.infer<typeof fileSchema>;

/** None of these keys is in a Gatehouse document. One that has Gatehouse's keys too is taken as that, and refused. */
export function isHookServerFile(document: Json, ownKeys: readonly string[]): document is JsonObject {
  const keys = isJsonObject(document) ? Object.keys(document) : [];
  return keys.some((key) => Object.hasOwn(fileSchema.shape, key)) && !keys.some((key) => ownKeys.includes(key));
}

/** Throws for a value of the wrong type. `unread` lists the keys that mean nothing here. */
export function readHookServerFile(document: JsonObject): { file: HookServerFile; unread: Issue[] } {
  const parsed = fileSchema.safeParse(document);
  if (!parsed.success) throw invalid(issuesOf(parsed.error));
  const unread = unreadPaths(document, parsed.data, "").map((path) => ({
    path,
    message: path === "health" ? "Left out: Gatehouse reports its own health" : "Left out: not a known key",
  }));
  return { file: parsed.data, unread };
}

function unreadPaths(given: unknown, read: unknown, path: string): string[] {
  if (given === read || !(isJsonObject(given) || Array.isArray(given))) return [];
  return Object.entries(given).flatMap(([key, value]) =>
    Object.hasOwn(read as object, key)
      ? unreadPaths(value, (read as JsonObject)[key], joinPath(path, key))
      : [joinPath(path, key)],
  );
}
