// Never run: the source type check fails when a handler's inferred types change.
import { expectTypeOf } from "vitest";
import { z } from "zod";
import { definePrompt } from "./prompt.ts";
import { defineTool } from "./tool.ts";

defineTool("mixed", {
  params: {
    query: "string",
    limit: "number?",
    options: "object",
    exact: { type: "boolean", description: "Whole words" },
    page: { type: "number", optional: true },
    size: { type: "number", optional: false },
    role: z.enum(["admin", "guest"]),
    tags: z.array(z.string()).optional(),
    sort: z.string().default("name"),
    length: z.string().transform((text) => text.length),
  },
  handler(params, context) {
    expectTypeOf(params).toEqualTypeOf<{
      query: string;
      limit?: number | undefined;
      options: Record<string, unknown>;
      exact: boolean;
      page?: number | undefined;
      size: number;
      role: "admin" | "guest";
      tags?: string[] | undefined;
      sort: string;
      length: number;
    }>();
    expectTypeOf(context.authorization).toBeNullable();
  },
});

defineTool("whole-object", {
  params: z.strictObject({ id: z.int() }),
  requiresAuth: { provider: "github" },
  handler(params, { authorization }) {
    expectTypeOf(params).toEqualTypeOf<{ id: number }>();
    expectTypeOf(authorization.token).toEqualTypeOf<string>();
  },
});

// @ts-expect-error -- there is no such parameter
defineTool("none", { handler: ({ query }) => query });

// @ts-expect-error -- there is no such shorthand
defineTool("slip", { params: { query: "text" }, handler: () => "" });

definePrompt("summarize", {
  arguments: [{ name: "text", required: true }, { name: "tone" }],
  handler(args) {
    expectTypeOf(args).toEqualTypeOf<{ text: string; tone: string | undefined }>();
    return args.text;
  },
});
