import { randomUUID } from "node:crypto";
import { GatehouseError } from "@/lib/contracts/errors";
import { isJsonObject, stringifyJson, type JsonObject } from "@/lib/contracts/json";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { errorTextOf } from "@/lib/engine/output";
import { splitErrorText } from "@/lib/gateway/call/server-errors";
import { URL_ELICITATION } from "@/lib/gateway/wire/capabilities";
import { objectOrEmpty, objectsIn, RpcError } from "@/lib/gateway/wire/json-rpc";
import { decodeHeaderValue, mirroredArguments } from "@/lib/gateway/wire/mirrored-headers";
import { RPC } from "@/lib/gateway/wire/revisions";
import { toolMeant } from "./app-tools";
import { headerMismatch, type Client } from "./client";
import type { Conversation } from "./conversation";
import type { EndpointParts } from "./parts";
import { withLinksBack } from "./resource-links";
import { resultJson } from "./responder";

/** The `requestState` of a call that sent its user to an authorization page. It holds nothing: the call is made anew. */
export const AUTHORIZING = "authorizing";
const ERROR_DATA_META = "gatehouse/error_data";
const AUTHORIZE_MESSAGE = "This tool needs your permission. Open the link to give it, then try again.";

export async function callTool(parts: EndpointParts, conversation: Conversation): Promise<JsonObject | string> {
  const { gateway, upstreams } = parts;
  const { client, request, signal, traceparent } = conversation;
  const { origin } = client;
  const { name } = request.params;
  const input = request.params.arguments ?? {};
  if (typeof name !== "string") throw new RpcError(RPC.invalidParams, "params.name must be a string");
  if (!isJsonObject(input)) throw new RpcError(RPC.invalidParams, "params.arguments must be an object");

  const tool = await toolMeant(parts, client, name);
  const definition = client.isModern ? upstreams.catalog().offered.get(name)?.definition : undefined;
  const header = definition && disagreeingHeader(client, definition, input);
  // For a hidden tool, this error would say that it exists.
  if (header && (await gateway.visibleTools(origin)).some((each) => each.name === name)) throw headerMismatch(header);

  const call = await gateway.call({ origin, tool, input, traceparent, relay: conversation, signal });
  if (call.unknownTool) throw new RpcError(RPC.invalidParams, "Unknown tool");
  if (call.refusal?.isOverload) throw new GatehouseError("unavailable", call.refusal.reason);
  conversation.throwIfLacking();
  const mayElicit = client.abilities & URL_ELICITATION && request.params.requestState !== AUTHORIZING;
  if (call.authorizationUrl && mayElicit) return elicitAuthorization(client, call.authorizationUrl);
  const result = withErrorData(await withLinksBack(parts, origin, call));
  return resultJson(client, readableBy(client, result), call.jsonOf);
}

/** A model reads an error's `data` in the text. A program finds it here, as the post hooks left it there. */
function withErrorData(result: ToolResult): ToolResult {
  const { data } = splitErrorText(errorTextOf(result));
  return data === undefined
    ? result
    : { ...result, _meta: { ...objectOrEmpty(result._meta), [ERROR_DATA_META]: data } };
}

function disagreeingHeader({ http }: Client, definition: JsonObject, input: JsonObject): string | undefined {
  return mirroredArguments(definition, input).find(([header, value]) => {
    const sent = http.header(header);
    const decoded = sent === undefined ? undefined : decodeHeaderValue(sent);
    return typeof value === "number" && decoded ? Number(decoded) !== value : decoded !== String(value);
  })?.[0];
}

function elicitAuthorization({ isModern }: Client, url: string): JsonObject {
  const params = { mode: "url", url, message: AUTHORIZE_MESSAGE };
  if (isModern) {
    const inputRequests = { authorization: { method: "elicitation/create", params } };
    return { resultType: "input_required", inputRequests, requestState: AUTHORIZING };
  }
  const elicitations = [{ ...params, elicitationId: randomUUID() }];
  throw new RpcError(RPC.urlElicitationRequired, `${AUTHORIZE_MESSAGE} ${url}`, { elicitations });
}

/** The stateless revision requires `content`, and the older ones allow only an object as `structuredContent`. */
function readableBy({ isModern }: Client, result: ToolResult): ToolResult {
  const { content, structuredContent } = result;
  if (isModern || structuredContent === undefined || isJsonObject(structuredContent)) {
    return content === undefined ? { ...result, content: [] } : result;
  }
  const blocks = objectsIn(content);
  if (!blocks.some(({ type }) => type === "text"))
    blocks.push({ type: "text", text: stringifyJson(structuredContent) });
  return { ...result, content: blocks, structuredContent: { result: structuredContent } };
}
