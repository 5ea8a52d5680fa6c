import { setTimeout as delay } from "node:timers/promises";
import { messageOf } from "@/lib/contracts/errors";
import { isJsonObject, type JsonObject } from "@/lib/contracts/json";
import type { Questions, Relay, UpstreamReply, UpstreamRequest } from "@/lib/gateway/types";
import { abilitiesFor, abilitiesOf, capabilitiesOf, URL_ELICITATION } from "@/lib/gateway/wire/capabilities";
import { objectOrEmpty, objectsIn, type RpcFault } from "@/lib/gateway/wire/json-rpc";
import { encodeHeaderValue, mirroredArguments } from "@/lib/gateway/wire/mirrored-headers";
import { META, RPC } from "@/lib/gateway/wire/revisions";
import { failure, NOT_MCP, type Failure } from "./exchange";
import type { ClientRequest, ServerClient } from "./server-client";
import { userOf } from "./sharing";
import { withoutUnset } from "./unset-members";

const MAX_ROUNDS = 16;
/** A server that asks nothing but to be called again is not called at full speed. */
const EMPTY_ROUND_PAUSE_MS = 250;

/**
 * Takes a request to its end. When the server needs input, the client is asked from here, so that all the rounds
 * are one governed call and the server's own state never reaches the client.
 */
export async function forward(
  client: ServerClient,
  request: UpstreamRequest,
  tool?: JsonObject,
): Promise<UpstreamReply> {
  const { method, relay, origin, traceparent } = request;
  const user = userOf(origin);
  const options: ClientRequest = {
    timeoutMs: request.server.timeout_ms,
    repeatable: request.repeatable,
    signal: request.signal,
    relay,
    user,
    headers: traceparent ? { traceparent } : undefined,
    place: () => client.placeFor(request),
    modernHeaders: tool && (() => argumentHeaders(tool, request.params)),
  };
  const { _meta, answers } = relay?.alsoSent ?? {};
  let { params } = request;
  if (_meta || answers) params = { ...(_meta && { _meta }), ...(answers && { inputResponses: answers }), ...params };
  if (traceparent) params = { ...params, _meta: { ...objectOrEmpty(params._meta), traceparent } };

  for (let round = 0; round < MAX_ROUNDS; round++) {
    const answer = await client.request(client.placeFor(request), method, params, options);
    if (answer.kind === "failure") {
      // An earlier round may have had effects, so a write must not begin again with a new token.
      const isRefused = answer.cause === "not_sent" || (answer.cause === "unauthorized" && !request.repeatable);
      return round > 0 && isRefused ? { ...answer, cause: "unknown" } : answer;
    }
    if (answer.kind === "error") {
      if (round < MAX_ROUNDS - 1 && (await hasOpenedLinks(answer, relay))) continue;
      if (answer.code === RPC.missingCapability) {
        relay?.lacks(abilitiesOf(objectOrEmpty(objectOrEmpty(answer.data).requiredCapabilities)));
      }
      const isNotFound = answer.code === RPC.resourceNotFound && method === "resources/read";
      return {
        kind: "error",
        code: isNotFound ? RPC.invalidParams : answer.code,
        message: answer.message,
        data: answer.data,
      };
    }
    const { resultType = "complete", inputRequests, requestState } = answer.result;
    if (resultType === "complete") return { kind: "result", result: withoutEnvelope(answer.result) };
    if (resultType !== "input_required") return NOT_MCP;

    const asked = await askClient(objectOrEmpty(inputRequests), relay);
    if ("kind" in asked) return asked;
    const { inputResponses: _responses, requestState: _state, ...original } = params;
    params = { ...original, ...asked, ...(requestState !== undefined && { requestState }) };
  }
  return failure("unknown", `The server still wanted input after ${MAX_ROUNDS} rounds`);
}

function argumentHeaders(tool: JsonObject, params: JsonObject): Record<string, string> {
  const mirrored = mirroredArguments(tool, params.arguments);
  return Object.fromEntries(mirrored.map(([header, value]) => [header, encodeHeaderValue(String(value))]));
}

/** Hooks see the same result whichever revision the server speaks. */
function withoutEnvelope(result: JsonObject): JsonObject {
  if (result.resultType === undefined) return withoutUnset(result);
  const { resultType: _type, ttlMs: _ttl, cacheScope: _scope, _meta, ...plain } = result;
  const { [META.serverInfo]: _server, ...meta } = objectOrEmpty(_meta);
  return Object.keys(meta).length > 0 ? { ...plain, _meta: meta } : plain;
}

async function askClient(requests: JsonObject, relay?: Relay): Promise<{ inputResponses?: JsonObject } | Failure> {
  const questions: [string, Questions[string]][] = [];
  let missing = 0;
  for (const [key, request] of Object.entries(requests)) {
    const { method, params } = objectOrEmpty(request);
    const needed = abilitiesFor(method, objectOrEmpty(params));
    if (needed === undefined) return NOT_MCP;
    missing |= needed & ~(relay?.abilities ?? 0);
    questions.push([key, { method: String(method), params: objectOrEmpty(params) }]);
  }
  if (questions.length === 0) return delay(EMPTY_ROUND_PAUSE_MS, {});
  if (missing || !relay) {
    relay?.lacks(missing);
    const names = Object.keys(capabilitiesOf(missing)).join(" and ");
    return failure("unknown", `The server needs ${names}, which the client does not offer`);
  }
  try {
    return { inputResponses: await relay.ask(Object.fromEntries(questions)) };
  } catch (error) {
    return failure("unknown", messageOf(error));
  }
}

/** An old server refuses a request until the user has been to its links. True when they agreed to go. */
async function hasOpenedLinks({ code, data }: RpcFault, relay?: Relay): Promise<boolean> {
  if (code !== RPC.urlElicitationRequired || !relay || !(relay.abilities & URL_ELICITATION)) return false;
  const links = objectsIn(objectOrEmpty(data).elicitations).filter((link) => link.mode === "url");
  if (links.length === 0) return false;
  const questions = Object.fromEntries(links.map((params, at) => [at, { method: "elicitation/create", params }]));
  const answers = await relay.ask(questions).catch(() => undefined);
  return !!answers && Object.values(answers).every((answer) => isJsonObject(answer) && answer.action === "accept");
}
