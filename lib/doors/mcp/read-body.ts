import { isUtf8 } from "node:buffer";
import { GatehouseError } from "@/lib/contracts/errors";
import { JsonDepthError, type Json } from "@/lib/contracts/json";
import { formatBytes, LIMITS } from "@/lib/contracts/limits";
import { parseRpcText, RpcError } from "@/lib/gateway/wire/json-rpc";
import { RPC } from "@/lib/gateway/wire/revisions";
import type { HttpRequest } from "@/lib/platform/exchange";

export function badRequest(message: string, status = 400): RpcError {
  return new RpcError(RPC.invalidRequest, message, undefined, status);
}

export async function readBody(http: HttpRequest): Promise<Json> {
  if (!/^application\/json\s*(;|$)/i.test(http.header("content-type") ?? "")) {
    throw badRequest("Content-Type must be application/json", 415);
  }
  let bytes: Buffer;
  try {
    bytes = await http.body(LIMITS.requestBytes);
  } catch (error) {
    if (!(error instanceof GatehouseError) || error.code !== "too_large") throw badRequest("The request was cut short");
    throw badRequest(`The request is larger than the limit of ${formatBytes(LIMITS.requestBytes)}`, 413);
  }
  try {
    if (isUtf8(bytes)) return parseRpcText(bytes.toString());
  } catch (error) {
    if (error instanceof JsonDepthError) throw badRequest(error.message);
  }
  throw new RpcError(RPC.parseError, "The request is not JSON in UTF-8", undefined, 400);
}
