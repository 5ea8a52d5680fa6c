import type { z } from "zod";
import { paramsToJsonSchema } from "../definitions/params.ts";
import type { ToolDef } from "../definitions/tool.ts";
import { ERROR_CODES, McpErrors, ToolError } from "../errors.ts";

const MAX_ISSUES_SHOWN = 20;
const MAX_DEPTH = 128;

/** The parsed arguments, or an error that tells a model how to repair its call. */
export async function validateParams(
  tool: ToolDef,
  schema: z.ZodObject | undefined,
  params: Record<string, unknown>,
): Promise<Record<string, unknown> | ToolError> {
  if (isDeeperThan(params, MAX_DEPTH))
    return McpErrors.invalidParams(`nested deeper than the limit of ${MAX_DEPTH} levels`);
  if (!schema) return params;
  // Without a prototype, so that a missing parameter named `constructor` is seen as missing.
  const parsed = await schema.safeParseAsync(Object.assign(Object.create(null), params));
  if (parsed.success) return parsed.data;

  const { issues } = parsed.error;
  const { properties, required = [] } = paramsToJsonSchema(tool.params);
  const lines = [
    `Invalid parameters for "${tool.name}":`,
    ...issues.slice(0, MAX_ISSUES_SHOWN).map(({ path, message }) => `- ${path.join(".") || "(all)"}: ${message}`),
    ...(issues.length > MAX_ISSUES_SHOWN ? [`- and ${issues.length - MAX_ISSUES_SHOWN} more`] : []),
    "Expected schema:",
    ...Object.entries(properties).map(
      ([name, { type }]) => `- ${name}: ${String(type ?? "value")}${required.includes(name) ? "" : " (optional)"}`,
    ),
  ];
  return new ToolError(lines.join("\n"), ERROR_CODES.invalidParams);
}

function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((item) => isDeeperThan(item, levels - 1));
}
