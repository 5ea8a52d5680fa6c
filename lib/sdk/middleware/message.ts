import type { McpContext } from "../context.ts";

/** A JSON-RPC message. A request has `method` and `params`; its response has `result` or `error`. */
export interface MCPMessage {
  jsonrpc?: "2.0";
  id?: string | number;
  method?: string;
  params?: Record<string, unknown>;
  result?: Record<string, unknown>;
  error?: { code: number; message: string; data?: unknown };
}

export interface MiddlewareContext<T = MCPMessage> {
  message: T;
  /** Shared with later middleware and the handler. */
  metadata: Record<string, unknown>;
  /** `server` for `callTool` and for requests made through `mcpContext`. */
  readonly source: "client" | "server";
  readonly type: "request" | "notification";
  readonly method: string | null;
  readonly serverName: string;
  readonly timestamp: Date;
  /** The JSON-RPC id. */
  readonly requestId: string | null;
  /** Tells clients apart, and the users behind Gatehouse. It proves nothing. Null for `callTool`. */
  readonly sessionId: string | null;
  readonly session?: { readonly id: string };
  /** The HTTP request's headers, in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly signal: AbortSignal;
  /** Null for a notification. */
  readonly mcpContext: McpContext | null;
}

type Response = Promise<MCPMessage | undefined>;
export type CallNext = (context: MiddlewareContext) => Response;

/** Sees whole messages. Override any of the methods: each passes the message on until you do. */
export class Middleware {
  onMessage(context: MiddlewareContext, next: CallNext): Response {
    return next(context);
  }
  onRequest(context: MiddlewareContext, next: CallNext): Response {
    return next(context);
  }
  onNotification(context: MiddlewareContext, next: CallNext): Response {
    return next(context);
  }
  onCallTool(context: MiddlewareContext, next: CallNext): Response {
    return next(context);
  }
  onListTools(context: MiddlewareContext, next: CallNext): Response {
    return next(context);
  }
  onListResources(context: MiddlewareContext, next: CallNext): Response {
    return next(context);
  }
  onReadResource(context: MiddlewareContext, next: CallNext): Response {
    return next(context);
  }
  onListResourceTemplates(context: MiddlewareContext, next: CallNext): Response {
    return next(context);
  }
  onListPrompts(context: MiddlewareContext, next: CallNext): Response {
    return next(context);
  }
  onGetPrompt(context: MiddlewareContext, next: CallNext): Response {
    return next(context);
  }
}

const METHOD_HOOKS = new Map<string | null, keyof Middleware>([
  ["tools/call", "onCallTool"],
  ["tools/list", "onListTools"],
  ["resources/list", "onListResources"],
  ["resources/read", "onReadResource"],
  ["resources/templates/list", "onListResourceTemplates"],
  ["prompts/list", "onListPrompts"],
  ["prompts/get", "onGetPrompt"],
]);

const HOOKS: (keyof Middleware)[] = ["onMessage", "onRequest", "onNotification", ...METHOD_HOOKS.values()];

/** True for a plain object with any of the methods, too: a guard written that way must not be skipped. */
export function isMessageMiddleware(candidate: object): candidate is Partial<Middleware> {
  return HOOKS.some((hook) => hook in candidate);
}

/** The first wraps the second, and so on. Within each: `onMessage`, then the type's hook, then the method's. */
export function runMessageChain(
  chain: readonly Partial<Middleware>[],
  context: MiddlewareContext,
  innermost: CallNext,
): Response {
  const hooks: (keyof Middleware)[] = ["onMessage", context.type === "request" ? "onRequest" : "onNotification"];
  const methodHook = METHOD_HOOKS.get(context.method);
  if (methodHook && context.type === "request") hooks.push(methodHook);

  let next = innermost;
  for (const middleware of chain.toReversed()) {
    for (const name of hooks.toReversed()) {
      const [hook, inner] = [middleware[name], next];
      if (hook && hook !== Middleware.prototype[name]) {
        next = async (current) => hook.call(middleware, current, (changed) => inner(changed ?? current));
      }
    }
  }
  return next(context);
}

/** One middleware that acts as these would, in this order. */
export function composeMiddleware(...chain: Partial<Middleware>[]): Middleware {
  if (!chain.every(isMessageMiddleware)) throw new TypeError("composeMiddleware takes message middleware only");
  return new (class extends Middleware {
    override onMessage(context: MiddlewareContext, next: CallNext) {
      return runMessageChain(chain, context, next);
    }
  })();
}
