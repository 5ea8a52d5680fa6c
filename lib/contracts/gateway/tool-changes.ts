import { z } from "zod";
import { jsonObjectSchema, slugSchema } from "@/lib/contracts";
import { classificationSchema } from "./tools";

export const toolChangeSchema = z.object({
  kind: z.enum(["tool", "instructions"]).describe("A tool's definition, or the instructions of the server."),
  tool: z.string().describe("The name that clients see. For instructions, a title."),
  server: z.string(),
  upstream_name: z.string().describe("Empty for instructions."),
  since: z.string().describe("When Gatehouse first saw the definition differ from the accepted one."),
  fingerprint: z.string().describe("Of the current definition. Send it back to accept exactly that one."),
  accepted: jsonObjectSchema.describe("Empty for a tool that the server has added."),
  current: jsonObjectSchema,
  changed: z.array(z.string()).describe("Dotted paths that differ."),
  quarantined: z.boolean(),
  classification: classificationSchema,
  classification_once_accepted: classificationSchema,
  callers: z
    .array(z.object({ user: z.string(), calls: z.number(), denied: z.number(), last_call: z.string() }))
    .describe("Who has called it since: the 100 latest users."),
});
export type ToolChange = z.infer<typeof toolChangeSchema>;

export const acceptToolChangesSchema = z.strictObject({
  changes: z
    .array(z.object({ server: slugSchema, upstream_name: z.string(), fingerprint: z.string() }))
    .min(1)
    .max(10_000),
});
export type Acceptance = z.infer<typeof acceptToolChangesSchema>["changes"][number];
