export const ERROR_CODES = {
  forbidden: -32000,
  rateLimited: -32001,
  threatDetected: -32002,
  timeout: -32003,
  toolNotFound: -32601,
  invalidParams: -32602,
  internal: -32603,
} as const;

/** An error meant for the caller, who gets `[code] message`. `details` stay on the server. */
export class ToolError extends Error {
  override name = "ToolError";

  constructor(
    message: string,
    readonly code: number = ERROR_CODES.internal,
    readonly details?: Record<string, unknown>,
  ) {
    super(message);
  }
}

export class AuthorizationError extends ToolError {
  override name = "AuthorizationError";

  constructor(message = "Not authorized", details?: Record<string, unknown>) {
    super(message, ERROR_CODES.forbidden, details);
  }
}

/** Says that the call did nothing and may be made again. */
export class RetryableToolError extends ToolError {
  override name = "RetryableToolError";
  readonly retryAfterMs: number | undefined;

  constructor(message: string, options: { retryAfterMs?: number } = {}) {
    super(message, ERROR_CODES.rateLimited, options);
    this.retryAfterMs = options.retryAfterMs;
  }
}

export const McpErrors = {
  toolNotFound: (tool: string) => new ToolError(`Tool "${tool}" not found`, ERROR_CODES.toolNotFound, { tool }),
  invalidParams: (reason: string) => new ToolError(`Invalid params: ${reason}`, ERROR_CODES.invalidParams),
  internal: (reason: string) => new ToolError(`Internal error: ${reason}`, ERROR_CODES.internal),
  forbidden: (reason: string): ToolError => new AuthorizationError(reason),
  rateLimited: (tool: string, retryAfterMs?: number): ToolError =>
    new RetryableToolError(`Rate limit exceeded for "${tool}"`, { retryAfterMs }),
  threatDetected: (threat: string, severity: string) =>
    new ToolError(`Threat detected: ${threat} (${severity})`, ERROR_CODES.threatDetected, { threat, severity }),
  timeout: (tool: string, timeoutMs: number) =>
    new ToolError(`Tool "${tool}" timed out after ${timeoutMs} ms`, ERROR_CODES.timeout, { tool, timeoutMs }),
};

/** The error as the caller may see it. */
export function publicError(error: Error, mask: boolean): ToolError {
  if (error instanceof ToolError) return error;
  return mask ? new ToolError("Internal error") : McpErrors.internal(error.message);
}

export function errorText(error: ToolError): string {
  const wait = error instanceof RetryableToolError ? error.retryAfterMs : undefined;
  return `[${error.code}] ${error.message}${wait === undefined ? "" : ` (retry after ${wait} ms)`}`;
}

export function errorResult(error: ToolError) {
  return { content: [{ type: "text" as const, text: errorText(error) }], isError: true };
}
