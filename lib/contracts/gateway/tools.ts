import { z } from "zod";
import { jsonObjectSchema } from "@/lib/contracts";
import type { JsonObject } from "@/lib/contracts/json";

export const CLASSIFICATIONS = ["READ", "WRITE", "DESTRUCTIVE", "SENSITIVE", "DANGEROUS"] as const;
export const classificationSchema = z.enum(CLASSIFICATIONS);
export type Classification = z.infer<typeof classificationSchema>;

export const toolSourceSchema = z.enum(["connector", "builtin"]);
export type ToolSource = z.infer<typeof toolSourceSchema>;

/** An MCP tool result as it travels: `content`, `structuredContent`, `isError` and whatever else the server sent. */
export type ToolResult = JsonObject;

export const REFUSAL_CODES = {
  denied: -32000,
  rate_limited: -32001,
  timed_out: -32003,
  invalid_input: -32602,
  internal: -32603,
} as const;
export type RefusalKind = keyof typeof REFUSAL_CODES;

/** The codes live in the text only: as JSON-RPC codes they would collide with the protocol's. */
export function refusalResult(kind: RefusalKind, reason: string): ToolResult {
  return { content: [{ type: "text", text: `[${REFUSAL_CODES[kind]}] ${reason}` }], isError: true };
}

const uncheckedPartSchema = z.object({
  place: z.string().describe("`#` and a JSON Pointer into the input schema."),
  reason: z.string(),
});
export type UncheckedPart = z.infer<typeof uncheckedPartSchema>;

/** A tool as admins see it, including those withheld from clients. */
export const catalogToolSchema = z.object({
  name: z.string().describe("The name that clients see."),
  server: z.string(),
  upstream_name: z.string(),
  description: z.string(),
  input_schema: jsonObjectSchema,
  unchecked: z.array(uncheckedPartSchema).describe("The parts of the input schema that calls are not held to."),
  source: toolSourceSchema,
  classification: classificationSchema,
  default_classification: classificationSchema.describe("What applies until an admin sets one."),
  enabled: z.boolean(),
  session_only: z.boolean().describe("Only the users whose own sessions have added it get it."),
  problem: z.string().nullable().describe("Why clients do not get it although it is enabled, such as a collision."),
});
export type CatalogToolView = z.infer<typeof catalogToolSchema>;
