import type { Tool, ToolAnnotations } from "@modelcontextprotocol/server";
import type { HandlerContext } from "../context.ts";
import { paramsToJsonSchema, type InferParams, type ToolParams } from "./params.ts";

export const LAYERS = [1, 2, 3, 4, 5, 6, 7] as const;
export type Layer = (typeof LAYERS)[number];

export interface AuthRequirement {
  /** The id of an OAuth provider in the gateway. */
  readonly provider: string;
  readonly scopes?: readonly string[];
}

/** The request's bearer token, beside what the tool declared. The SDK does not check the token. */
export interface Authorization extends Partial<AuthRequirement> {
  readonly token: string;
}

export interface ToolContext extends HandlerContext {
  readonly authorization: Authorization | undefined;
}

export interface ToolDef {
  readonly name: string;
  readonly title?: string;
  readonly description?: string;
  readonly params?: ToolParams;
  /** When set, the handler's value is checked against it and also sent as `structuredContent`. */
  readonly output?: ToolParams;
  /** The gateway classifies the tool by `readOnlyHint` and `destructiveHint`. */
  readonly annotations?: ToolAnnotations;
  readonly tags?: readonly string[];
  /** How heavy a call is, from 1 (a lookup in memory) to 7 (an agent's loop). */
  readonly layer?: number;
  readonly requiresAuth?: AuthRequirement;
  readonly _meta?: Record<string, unknown>;
  readonly handler: (params: Record<string, unknown>, context: ToolContext) => unknown;
}

export interface ToolOptions<Params extends ToolParams, Auth extends AuthRequirement | undefined> extends Omit<
  ToolDef,
  "name" | "params" | "requiresAuth" | "handler"
> {
  readonly params?: Params;
  readonly requiresAuth?: Auth;
  readonly handler: (
    params: InferParams<Params>,
    context: undefined extends Auth ? ToolContext : ToolContext & { readonly authorization: Authorization },
  ) => unknown;
}

export function defineTool<
  const Params extends ToolParams = Record<never, never>,
  Auth extends AuthRequirement | undefined = undefined,
>(name: string, options: ToolOptions<Params, Auth>): ToolDef {
  // The server validates the arguments and the token before the handler runs, which makes its narrower types true.
  const tool = { ...options, name } as unknown as ToolDef;
  checkTool(tool);
  return tool;
}

export function checkTool(tool: ToolDef): void {
  if (typeof tool.name !== "string" || !/^[\w.-]{1,128}$/.test(tool.name)) {
    throw new TypeError(`Tool name "${tool.name}" must be 1 to 128 letters, digits, "_", "-" or "."`);
  }
  if (typeof tool.handler !== "function") throw new TypeError(`Tool "${tool.name}" needs a handler`);
  if (tool.layer !== undefined && !LAYERS.some((layer) => layer === tool.layer)) {
    throw new RangeError(`Tool "${tool.name}" has layer ${tool.layer}. Use 1 to 7`);
  }
  if (tool.requiresAuth && (!tool.requiresAuth.provider || tool.requiresAuth.scopes?.some((s) => !/^\S+$/.test(s)))) {
    throw new TypeError(`Tool "${tool.name}": requiresAuth needs a provider, and scopes without spaces`);
  }
}

/** The tool as `tools/list` shows it. */
export function describeTool(tool: ToolDef): Tool {
  const { name, title, description, annotations, requiresAuth, tags, output } = tool;
  const meta = {
    ...tool._meta,
    ...(requiresAuth && { "gatehouse/auth": { provider: requiresAuth.provider, scopes: requiresAuth.scopes ?? [] } }),
    ...(tags && { "gatehouse/tags": tags }),
  };
  return {
    name,
    ...(title && { title }),
    ...(description && { description }),
    inputSchema: paramsToJsonSchema(tool.params) as Tool["inputSchema"],
    ...(output && { outputSchema: paramsToJsonSchema(output, "output") }),
    ...(annotations && { annotations }),
    ...(Object.keys(meta).length > 0 && { _meta: meta }),
  };
}

/** Whether the tool says that it changes something. One with no annotations says nothing. */
export function declaresWrite({ annotations }: ToolDef): boolean {
  return annotations?.readOnlyHint === false || annotations?.destructiveHint === true;
}
