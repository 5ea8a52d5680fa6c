import { z } from "zod";
import {
  descriptionSchema,
  jsonObjectSchema,
  jsonSchema,
  secretNameSchema,
  secretSchema,
  slugSchema,
} from "@/lib/contracts";

const MIB = 1024 * 1024;

export const FUNCTION_LIMITS = {
  sourceLength: 200_000,
  timeoutMs: 60_000,
  memoryBytes: 128 * MIB,
  fetches: 20,
  fetchReplyBytes: 1 * MIB,
  timers: 100,
  consoleLines: 100,
  consoleLineLength: 2000,
} as const;

const HOST = /^(\*\.(?=[a-z]))?(\[[0-9a-f:.]+\]|[a-z0-9_-]+(?:\.[a-z0-9_-]+)*)(?::(\d{1,5}))?$/;

/** The parts of an entry of `allowed_hosts`, with the host as a URL would spell it. */
export function parseAllowedHost(entry: string) {
  const [, wildcard, host, port] = HOST.exec(entry) ?? [];
  if (!host || !URL.canParse(`http://${host}:${port ?? ""}`)) return undefined;
  return { subdomains: Boolean(wildcard), host: new URL(`http://${host}`).hostname, port: port ? Number(port) : null };
}

const allowedHostSchema = z
  .string()
  .trim()
  .toLowerCase()
  .max(260)
  .refine(parseAllowedHost, "Give a host without scheme or path: api.example.org, 10.0.0.5:8443 or *.example.org");

export const functionSchema = z.strictObject({
  name: slugSchema,
  description: descriptionSchema.optional(),
  source: z
    .string()
    .min(1, "Required")
    .max(FUNCTION_LIMITS.sourceLength)
    .refine((text) => text.isWellFormed() && !text.includes("\0"), "Write a NUL or a lone surrogate as an escape")
    .describe("TypeScript or JavaScript with a default export."),
  timeout_ms: z.int().min(1).max(FUNCTION_LIMITS.timeoutMs).default(FUNCTION_LIMITS.timeoutMs),
  allowed_hosts: z.array(allowedHostSchema).max(100).default([]).describe("Where `fetch` may go."),
  secrets: z.record(secretNameSchema, secretSchema).optional().describe("Write-only. In the second argument."),
  version: z.int().optional().describe("Read-only. Goes up by one with each change of the source."),
});
export type CustomFunction = z.infer<typeof functionSchema>;

export const functionVersionSchema = z.object({
  version: z.number(),
  source: z.string(),
  actor: z.string(),
  time: z.string(),
});
export type FunctionVersion = z.infer<typeof functionVersionSchema>;

export const rollbackSchema = z.strictObject({ version: z.int32().min(1) });

export const functionEventSchema = z.enum(["pre_tool_use", "post_tool_use"]);
export type FunctionEvent = z.infer<typeof functionEventSchema>;

export const functionTestSchema = z
  .strictObject({
    function: jsonObjectSchema.describe("A function as it would be saved, or only the `name` of a saved one."),
    event: functionEventSchema,
    payload: jsonObjectSchema.optional().describe("What the function is called with."),
    call_id: z.uuid().optional().describe("An audit record to make the payload from."),
  })
  .refine(({ payload, call_id }) => !payload !== !call_id, {
    path: ["payload"],
    message: "Give exactly one of payload or call_id",
  });
export type FunctionTest = z.infer<typeof functionTestSchema>;

const consoleLineSchema = z.object({ level: z.string(), text: z.string() });
export type ConsoleLine = z.infer<typeof consoleLineSchema>;

export const functionTestResultSchema = z.object({
  status: z.enum(["ALLOWED", "MUTATED", "DENIED", "ERROR", "TIMEOUT"]).describe("What a hook would record."),
  reason: z.string(),
  payload: jsonObjectSchema,
  returned: jsonSchema.optional(),
  console: z.array(consoleLineSchema),
  duration_ms: z.number(),
});
export type FunctionTestResult = z.infer<typeof functionTestResultSchema>;
