import { z } from "zod";
import { jsonObjectSchema, jsonSchema } from "@/lib/contracts";
import { isJsonObject } from "@/lib/contracts/json";

// What Gatehouse takes and answers as a Contextual Access hook server. Unknown keys are allowed, as the contract
// grows, and so is null for an optional one, which is how Go writes an empty map or list.

/** zod drops a `__proto__` key, and a tool of that name must not pass unjudged. */
const mapOf = <Value extends z.ZodType>(value: Value) =>
  z.preprocess(
    (map, context) => {
      if (isJsonObject(map) && Object.hasOwn(map, "__proto__")) context.addIssue("__proto__ cannot be a name");
      return map;
    },
    z.record(z.string(), value),
  );

const toolVersionSchema = z.looseObject({
  version: z.string().nullish(),
  metadata: jsonObjectSchema.nullish(),
  requirements: z.looseObject({ secrets: z.array(z.looseObject({ name: z.string() })).nullish() }).nullish(),
});
export type ToolVersion = z.infer<typeof toolVersionSchema>;

const toolkitsSchema = mapOf(z.object({ tools: mapOf(z.array(toolVersionSchema).nullable()).nullish() }));
export type Toolkits = z.infer<typeof toolkitsSchema>;

export const accessQuestionSchema = z.object({ user_id: z.string(), toolkits: toolkitsSchema });
export type AccessQuestion = z.infer<typeof accessQuestionSchema>;

export const accessAnswerSchema = z.object({ only: toolkitsSchema.optional(), deny: toolkitsSchema.optional() });
export type AccessAnswer = z.infer<typeof accessAnswerSchema>;

const executionSchema = z.object({
  execution_id: z.string(),
  tool: z.object({ name: z.string(), toolkit: z.string(), version: z.string(), metadata: jsonObjectSchema.nullish() }),
  context: z.object({
    user_id: z.string().nullish(),
    secrets: z.array(z.string()).nullish(),
    authorization: z.array(jsonObjectSchema).nullish(),
  }),
});

export const preQuestionSchema = executionSchema.extend({ inputs: jsonObjectSchema.nullable() });
export type PreQuestion = z.infer<typeof preQuestionSchema>;

export const postQuestionSchema = executionSchema.extend({
  inputs: jsonObjectSchema.nullish(),
  success: z.boolean().nullish(),
  output: jsonSchema.optional(),
  content: z.array(jsonObjectSchema).nullish().describe("The blocks that an MCP server sent beside the output."),
  execution_error: z.string().nullish(),
});
export type PostQuestion = z.infer<typeof postQuestionSchema>;

export const callAnswerSchema = z.object({
  code: z.enum(["OK", "CHECK_FAILED", "RATE_LIMIT_EXCEEDED"]),
  error_message: z.string().optional(),
  override: z
    .object({
      inputs: jsonObjectSchema,
      secrets: z.array(z.record(z.string(), z.string())),
      headers: z.record(z.string(), z.string()),
      server: z.object({ name: z.string(), uri: z.string(), type: z.literal("mcp") }),
      output: jsonSchema,
      content: z.array(jsonObjectSchema),
    })
    .partial()
    .optional(),
});
export type CallAnswer = z.infer<typeof callAnswerSchema>;
