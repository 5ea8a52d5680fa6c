import { GatehouseError, messageOf } from "@/lib/contracts/errors";
import { JsonDepthError, parseJson, type Json } from "@/lib/contracts/json";
import { LIMITS } from "@/lib/contracts/limits";
import type { HttpRequest } from "@/lib/platform/exchange";
import { decodeTextFile } from "@/lib/platform/text-file";

/** No body at all reads as `{}`. */
export async function readJsonBody(request: HttpRequest): Promise<Json> {
  const bytes = await request.body(LIMITS.requestBytes);
  const text = decodeTextFile(bytes);
  try {
    return text.trim() ? parseJson(text) : {};
  } catch (error) {
    const message = error instanceof JsonDepthError ? error.message : `The body is not valid JSON: ${messageOf(error)}`;
    throw new GatehouseError("invalid_request", message);
  }
}
