import { ERROR_STATUS, GatehouseError } from "@/lib/contracts/errors";
import { stringifyJson } from "@/lib/contracts/json";
import type { HttpReply } from "@/lib/platform/exchange";

/** An error that clients tell by its name. */
export class RestError extends GatehouseError {
  constructor(
    readonly status: number,
    readonly publicName: string,
    message: string,
    /** Overrides the client's rule of repeating a request by its status. */
    readonly shouldRetry?: boolean,
  ) {
    super("invalid_request", message);
  }
}

/** The same for a tool that is hidden. */
export const toolNotFound = () => new RestError(404, "tool_not_found", "There is no such tool");

/** Clients look for these words, in any error, to start authorization. */
export const authorizationRequired = () =>
  new RestError(
    403,
    "tool_authorization_required",
    "authorization required: the user must connect their account first",
  );

export function restErrorReply(error: GatehouseError): HttpReply {
  const own = error instanceof RestError ? error : undefined;
  return {
    status: own?.status ?? ERROR_STATUS[error.code],
    headers: {
      "content-type": "application/json",
      ...(error.code === "unauthenticated" && { "www-authenticate": "Bearer" }),
      ...(own?.shouldRetry !== undefined && { "x-should-retry": String(own.shouldRetry) }),
    },
    body: stringifyJson({ name: own?.publicName ?? error.code, message: error.message }),
  };
}
