import { ProtocolError } from "@modelcontextprotocol/server";
import { ERROR_CODES, errorResult, errorText, publicError, ToolError } from "../errors.ts";
import { createLogger, type Logger } from "../logger.ts";
import { toError } from "../values.ts";
import { describeMessage } from "./logging.ts";
import { Middleware, type CallNext, type MCPMessage, type MiddlewareContext } from "./message.ts";

interface ErrorHandlingOptions {
  maskErrorDetails?: boolean;
  logger?: Logger;
}

/** The boundary: turns whatever is thrown inside it into a response, and logs what was not expected. */
export class ErrorHandlingMiddleware extends Middleware {
  readonly #options: Required<ErrorHandlingOptions>;

  constructor({ maskErrorDetails = true, logger = createLogger("mcp") }: ErrorHandlingOptions = {}) {
    super();
    this.#options = { maskErrorDetails, logger };
  }

  override async onMessage(context: MiddlewareContext, next: CallNext): Promise<MCPMessage | undefined> {
    try {
      return await next(context);
    } catch (thrown) {
      if (context.method !== "tools/call") return errorResponse(thrown, context, this.#options);
      return { jsonrpc: "2.0", id: context.message.id, result: errorResult(report(thrown, context, this.#options)) };
    }
  }
}

/** What was thrown, as a JSON-RPC error. */
export function errorResponse(
  thrown: unknown,
  context: MiddlewareContext,
  options: Required<ErrorHandlingOptions>,
): MCPMessage {
  const envelope = { jsonrpc: "2.0", id: context.message.id } as const;
  if (thrown instanceof ProtocolError && context.method !== "tools/call") {
    return { ...envelope, error: { code: thrown.code, message: thrown.message, data: thrown.data } };
  }
  const error = report(thrown, context, options);
  // Other codes stay in the text: as JSON-RPC codes they would collide with the protocol's.
  const code = error.code === ERROR_CODES.invalidParams ? error.code : ERROR_CODES.internal;
  return { ...envelope, error: { code, message: errorText(error) } };
}

function report(thrown: unknown, context: MiddlewareContext, options: Required<ErrorHandlingOptions>): ToolError {
  const error = toError(thrown);
  if (!(error instanceof ToolError)) {
    options.logger.error("unexpected error", { ...describeMessage(context), error: error.stack ?? error.message });
  }
  return publicError(error, options.maskErrorDetails !== false);
}
