import { ERROR_STATUS, GatehouseError } from "@/lib/contracts/errors";
import type { Database } from "@/lib/platform/database";
import type { HttpReply, HttpRequest } from "@/lib/platform/exchange";
import { log } from "@/lib/platform/log";
import { jsonReply } from "./route";

/** Anything unexpected is logged, and the caller gets only the request's id. */
export async function publicError(error: unknown, request: HttpRequest, database: Database): Promise<GatehouseError> {
  if (error instanceof GatehouseError) return error;
  if (!(await database.isReachable())) return new GatehouseError("unavailable", "The database cannot be reached");
  log.error({ err: error, request: request.id }, "a request failed");
  return new GatehouseError("internal", `Something went wrong. The log has the details under request ${request.id}`);
}

export function errorReply({ code, message, issues }: GatehouseError, challenge = "Bearer"): HttpReply {
  const headers = code === "unauthenticated" ? { "www-authenticate": challenge } : undefined;
  return jsonReply(ERROR_STATUS[code], { error: { code, message, issues } }, headers);
}
