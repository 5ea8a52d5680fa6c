import { createLogger, type Logger } from "../logger.ts";
import { Middleware, type CallNext, type MiddlewareContext } from "./message.ts";
import { loggerLevel, type LogLevel } from "./options.ts";

/** Logs each message's method, target, outcome and duration. Never its arguments, result or headers. */
export class LoggingMiddleware extends Middleware {
  readonly #logger: Logger;

  constructor({ logLevel, logger }: { logLevel?: LogLevel; logger?: Logger } = {}) {
    super();
    this.#logger = logger ?? createLogger("mcp", { level: loggerLevel(logLevel) });
  }

  override async onMessage(context: MiddlewareContext, next: CallNext) {
    const fields = describeMessage(context);
    const start = performance.now();
    let failed = true;
    this.#logger.debug("received", fields);
    try {
      const response = await next(context);
      failed = Boolean(response?.error ?? response?.result?.isError);
      return response;
    } finally {
      const timed = { ...fields, ms: Number((performance.now() - start).toFixed(2)) };
      if (failed) this.#logger.warn("failed", timed);
      else this.#logger.info("handled", timed);
    }
  }
}

export function describeMessage({ method, requestId, message }: MiddlewareContext) {
  const target = message.params?.name ?? message.params?.uri;
  return {
    method: method?.slice(0, 200),
    target: typeof target === "string" ? target.slice(0, 200) : undefined,
    id: requestId?.slice(0, 200),
  };
}
