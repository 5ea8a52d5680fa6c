import type { CallToolResult } from "@modelcontextprotocol/server";
import { toToolResult } from "../definitions/result.ts";
import type { ToolContext, ToolDef } from "../definitions/tool.ts";
import { attempt, type Logger } from "../logger.ts";
import { toError, type Optional } from "../values.ts";

export interface ToolMiddlewareContext extends ToolContext {
  readonly tool: ToolDef;
  params: Record<string, unknown>;
  /** Shared between the tool middleware of one call. Starts empty. */
  readonly meta: Record<string, unknown>;
}

export interface MiddlewareResult {
  params?: Record<string, unknown>;
  /** Skips the remaining `before` hooks, the handler and every `after` hook. */
  abort?: boolean;
  abortResponse?: unknown;
  meta?: Record<string, unknown>;
}

export interface ToolMiddleware {
  name: string;
  before?(context: ToolMiddlewareContext): Optional<MiddlewareResult>;
  /** Wraps the handler alone, once every `before` hook has let the call through. */
  around?(context: ToolMiddlewareContext, next: () => Promise<unknown>): unknown;
  /** The response is already fixed: neither a change nor a throw here affects it. */
  after?(context: ToolMiddlewareContext & { result: unknown; duration: number }): unknown;
  /** A value other than undefined becomes the response. */
  onError?(context: ToolMiddlewareContext, error: Error): unknown;
}

export function isToolMiddleware(candidate: object): candidate is ToolMiddleware {
  // Every hook is optional, but other keys without any hook are a slip, such as a misspelt `before`.
  const isOnlyNamed = Object.getPrototypeOf(candidate) === Object.prototype && Object.keys(candidate).join() === "name";
  return isOnlyNamed || ["before", "around", "after", "onError"].some((hook) => hook in candidate);
}

export interface ToolChain {
  readonly plugins: readonly ToolMiddleware[];
  readonly user: readonly ToolMiddleware[];
  readonly logger: Logger;
  /** Makes the response from the handler's value. */
  finish(value: unknown): Promise<CallToolResult>;
}

/** Rejects with an error that no `onError` hook answered, for the boundary to deal with. */
export async function runToolChain(chain: ToolChain, context: ToolMiddlewareContext): Promise<CallToolResult> {
  const inbound = [...chain.plugins, ...chain.user];
  try {
    for (const middleware of inbound) {
      const change = await middleware.before?.(context);
      if (!change) continue;
      if (change.params) context.params = change.params;
      Object.assign(context.meta, change.meta);
      if (change.abort) return toToolResult(change.abortResponse);
    }

    const start = performance.now();
    const result = await runHandler(inbound, context);
    const finished = { ...context, result, duration: performance.now() - start };
    const response = await chain.finish(result);
    for (const middleware of [...chain.user, ...chain.plugins]) {
      if (middleware.after) await attempt(chain.logger, `${middleware.name}.after`, () => middleware.after?.(finished));
    }
    return response;
  } catch (thrown) {
    return recover(chain, context, toError(thrown));
  }
}

function runHandler(inbound: readonly ToolMiddleware[], context: ToolMiddlewareContext): Promise<unknown> {
  let next = async (): Promise<unknown> => {
    const { tool, params, meta, ...toolContext } = context;
    return tool.handler(params, toolContext);
  };
  for (const middleware of inbound.toReversed()) {
    const inner = next;
    if (middleware.around) next = async () => middleware.around?.(context, inner);
  }
  return next();
}

async function recover(chain: ToolChain, context: ToolMiddlewareContext, error: Error): Promise<CallToolResult> {
  for (const middleware of [...chain.plugins.toReversed(), ...chain.user]) {
    let answer: unknown;
    await attempt(chain.logger, `${middleware.name}.onError`, async () => {
      answer = await middleware.onError?.(context, error);
    });
    if (answer !== undefined) return toToolResult(answer);
  }
  throw error;
}
