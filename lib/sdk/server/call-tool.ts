import { isInputRequiredResult, type CallToolResult } from "@modelcontextprotocol/server";
import { bearerToken, type HandlerContext } from "../context.ts";
import { isErrorResult, isToolResult, toJsonText, toToolResult } from "../definitions/result.ts";
import { AuthorizationError, errorResult, ToolError } from "../errors.ts";
import { runToolChain } from "../middleware/tool.ts";
import { validateParams } from "../middleware/validation.ts";
import type { RegisteredTool, Registry } from "./registry.ts";

/** Validation and the token check come first: a call that fails either reaches no tool middleware. */
export async function callTool(
  registry: Registry,
  tool: RegisteredTool,
  input: Record<string, unknown>,
  context: HandlerContext,
): Promise<CallToolResult> {
  const { def } = tool;
  const params = await validateParams(def, tool.input, input);
  if (params instanceof ToolError) return errorResult(params);

  const token = bearerToken(context.headers);
  if (def.requiresAuth && !token) {
    const reason = `"${def.name}" needs the user's ${def.requiresAuth.provider} token, and the request has none`;
    return errorResult(new AuthorizationError(reason));
  }

  const chain = {
    plugins: registry.fromPlugins.tool,
    user: registry.fromUser.tool,
    logger: registry.context.logger,
    finish: (value: unknown) => toResponse(tool, value),
  };
  const authorization = token ? { ...def.requiresAuth, token } : undefined;
  return runToolChain(chain, { ...context, authorization, tool: def, params, meta: {} });
}

async function toResponse({ def, output }: RegisteredTool, value: unknown): Promise<CallToolResult> {
  // The protocol layer knows this other kind of result, and asks the client for the input.
  if (isInputRequiredResult(value)) return value as unknown as CallToolResult;
  if (!output || isErrorResult(value)) return toToolResult(value);

  const whole = isToolResult(value) && value.structuredContent !== undefined ? value : undefined;
  const parsed = await output.safeParseAsync(whole ? whole.structuredContent : value);
  if (!parsed.success)
    throw new Error(`"${def.name}" returned a value that breaks its output: ${parsed.error.message}`);
  const content = [{ type: "text", text: toJsonText(parsed.data) }];
  return toToolResult({ content, ...whole, structuredContent: parsed.data });
}
