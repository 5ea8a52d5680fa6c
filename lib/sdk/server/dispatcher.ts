import { randomUUID } from "node:crypto";
import { ProtocolError, type ResultTypeMap, type ServerContext } from "@modelcontextprotocol/server";
import { ERROR_CODES } from "../errors.ts";
import { ErrorHandlingMiddleware, errorResponse } from "../middleware/error-handling.ts";
import { LoggingMiddleware } from "../middleware/logging.ts";
import { runMessageChain, type MCPMessage, type Middleware, type MiddlewareContext } from "../middleware/message.ts";
import type { MiddlewareOptions } from "../middleware/options.ts";
import { createMcpContext } from "./mcp-context.ts";
import type { Meter } from "./meter.ts";
import { createMethods, type Method } from "./methods.ts";
import type { Registry } from "./registry.ts";

/** Who sent a message, as far as the transport knows. */
export interface Sender {
  readonly source: MiddlewareContext["source"];
  readonly headers?: Readonly<Record<string, string>>;
  readonly metadata?: Record<string, unknown>;
  readonly sessionId?: string;
  readonly signal?: AbortSignal;
  readonly client?: ServerContext["mcpReq"];
}

type Innermost = (context: MiddlewareContext) => Promise<MCPMessage | undefined>;

/** The one chain that every message takes, from any transport or from the process itself. */
export class Dispatcher {
  readonly #builtIn: Middleware[] = [];
  readonly #errorOptions;
  readonly #methods;
  readonly #inFlight = new Set<Promise<unknown>>();
  /** While set, clients' new requests are refused. */
  draining = false;

  constructor(
    private readonly registry: Registry,
    meter: Meter,
    { enableErrorHandling = true, enableLogging = true, maskErrorDetails = true }: MiddlewareOptions = {},
  ) {
    const { logger } = registry.context;
    this.#errorOptions = { maskErrorDetails, logger };
    this.#methods = createMethods(registry, meter);
    if (enableErrorHandling) this.#builtIn.push(new ErrorHandlingMiddleware(this.#errorOptions));
    if (enableLogging) this.#builtIn.push(new LoggingMiddleware({ logger }));
  }

  /** Answers one of the server's own methods. Rejects with a `ProtocolError` when the answer is a JSON-RPC error. */
  async request<M extends Method>(method: M, params: MCPMessage["params"], sender: Sender): Promise<ResultTypeMap[M]> {
    const message = { jsonrpc: "2.0", id: sender.client?.id ?? randomUUID(), method, params } as const;
    return (await this.answer(message, sender, this.#methods[method])) as ResultTypeMap[M];
  }

  async answer(message: MCPMessage, sender: Sender, innermost: Innermost): Promise<Record<string, unknown>> {
    if (this.draining && sender.source === "client") {
      throw new ProtocolError(ERROR_CODES.internal, "The server is stopping");
    }
    const response = await this.deliver(message, sender, async (context) => ({
      jsonrpc: "2.0",
      id: message.id,
      ...(await innermost(context)),
    }));
    if (!response) throw new ProtocolError(ERROR_CODES.internal, "A middleware returned no response");
    if (response.error) throw new ProtocolError(response.error.code, response.error.message, response.error.data);
    // Middleware that answers by itself may leave out the envelope.
    return response.result ?? { ...response };
  }

  /** Never rejects: with error handling off, what is thrown still may not reach a client unmasked. */
  deliver(message: MCPMessage, sender: Sender, innermost: Innermost): Promise<MCPMessage | undefined> {
    const chain = [...this.#builtIn, ...this.registry.fromPlugins.message, ...this.registry.fromUser.message];
    const context = this.#contextFor(message, sender);
    const running = runMessageChain(chain, context, innermost)
      .catch((thrown: unknown) => errorResponse(thrown, context, this.#errorOptions))
      .finally(() => this.#inFlight.delete(running));
    this.#inFlight.add(running);
    return running;
  }

  /** Resolves when the messages now being handled are done. */
  async settled(): Promise<void> {
    await Promise.allSettled(this.#inFlight);
  }

  #contextFor(message: MCPMessage, sender: Sender): MiddlewareContext {
    const { source, sessionId, headers = {}, signal = new AbortController().signal } = sender;
    const isRequest = message.id !== undefined;
    const metadata = { ...sender.metadata };
    const nested: Sender = { ...sender, source: "server", metadata };
    return {
      message,
      metadata,
      source,
      type: isRequest ? "request" : "notification",
      method: message.method ?? null,
      serverName: this.registry.context.serverName,
      timestamp: new Date(),
      requestId: isRequest ? String(message.id) : null,
      sessionId: sessionId ?? null,
      session: sessionId ? { id: sessionId } : undefined,
      headers,
      signal,
      mcpContext: isRequest
        ? createMcpContext((method, params) => this.request(method, params, nested), sender.client)
        : null,
    };
  }
}
