import { createHmac } from "node:crypto";
import type { JsonObject } from "@/lib/contracts/json";
import type { UpstreamRequest } from "@/lib/gateway/types";
import { objectOrEmpty } from "@/lib/gateway/wire/json-rpc";
import { CALLER_KEY } from "@/lib/sdk/transports/client-id";

/**
 * Lets a server that asks for it tell our users apart, without learning who they are. The name differs from server to
 * server, and replaces any that the client sent.
 */
export function withCallerName(request: UpstreamRequest, capabilities: JsonObject, key: Buffer): UpstreamRequest {
  if (!objectOrEmpty(capabilities.experimental)[CALLER_KEY]) return request;
  const { server, origin, params, relay } = request;
  const caller = JSON.stringify([server.name, origin.project, origin.user.id]);
  const name = createHmac("sha256", key).update(caller).digest("base64url");
  const _meta = { ...objectOrEmpty(params._meta ?? relay?.alsoSent?._meta), [CALLER_KEY]: name };
  return { ...request, params: { ...params, _meta } };
}
