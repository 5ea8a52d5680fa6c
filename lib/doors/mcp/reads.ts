import type { Json, JsonObject } from "@/lib/contracts/json";
import { REFUSAL_CODES } from "@/lib/contracts/gateway/tools";
import { errorTextOf } from "@/lib/engine/output";
import { splitErrorText } from "@/lib/gateway/call/server-errors";
import type { CatalogPrompt, ReadRequest } from "@/lib/gateway/types";
import { isPage } from "@/lib/gateway/wire/apps";
import { objectOrEmpty, objectsIn, RpcError } from "@/lib/gateway/wire/json-rpc";
import { RPC } from "@/lib/gateway/wire/revisions";
import type { Client } from "./client";
import type { Conversation } from "./conversation";
import { noteOpened, soleOpened } from "./opened-apps";
import type { EndpointParts } from "./parts";
import { claimants, isListedOnce, pageUri } from "./resource-claims";
import { withLinksBack } from "./resource-links";
import { MAX_URI_LENGTH, routesOf, usableOfferings, type Route } from "./resource-routes";
import { NOT_CACHEABLE } from "./tool-list";

const cacheable = ({ isModern }: Client, result: JsonObject) => (isModern ? { ...result, ...NOT_CACHEABLE } : result);

export async function listResources(parts: EndpointParts, { client }: Conversation): Promise<JsonObject> {
  const offerings = await usableOfferings(parts, client.origin);
  const catalog = parts.upstreams.catalog();
  const resources = offerings.flatMap(({ server, resources }) =>
    resources.flatMap((resource) => {
      const { uri } = resource;
      if (isPage(uri)) return { ...resource, uri: pageUri(catalog, server.name, uri) };
      return isListedOnce(offerings, String(uri)) ? resource : [];
    }),
  );
  return cacheable(client, { resources });
}

export async function listTemplates(parts: EndpointParts, { client }: Conversation): Promise<JsonObject> {
  const offerings = await usableOfferings(parts, client.origin);
  const templates = offerings.flatMap((offering) => offering.templates);
  const resourceTemplates = templates.filter(({ uriTemplate }) => isListedOnce(offerings, String(uriTemplate)));
  return cacheable(client, { resourceTemplates });
}

export async function listPrompts(parts: EndpointParts, { client }: Conversation): Promise<JsonObject> {
  const usable = new Set((await usableOfferings(parts, client.origin)).map(({ server }) => server.name));
  const prompts = [...parts.upstreams.catalog().prompts.values()].filter(({ server }) => usable.has(server.name));
  return cacheable(client, { prompts: prompts.map(({ name, definition }) => ({ ...definition, name })) });
}

export function uriIn(value: Json | undefined): string {
  if (typeof value === "string" && value.length <= MAX_URI_LENGTH) return value;
  throw new RpcError(RPC.invalidParams, `uri must be a string of at most ${MAX_URI_LENGTH} characters`);
}

function resourceNotFound({ isModern }: Client, uri: string): RpcError {
  return new RpcError(isModern ? RPC.invalidParams : RPC.resourceNotFound, "Resource not found", { uri });
}

/** A resource of a server that the caller may not use is not found, like one that does not exist. */
export async function offeringOf(parts: EndpointParts, client: Client, uri: string): Promise<Route["offering"]> {
  const { offering, isUsable } = await routeOf(parts, client, uri);
  if (!isUsable) throw resourceNotFound(client, uri);
  return offering;
}

/** An attempt on a server that the caller may not use goes to the gateway too, to be denied and recorded. */
async function routeOf(parts: EndpointParts, client: Client, uri: string): Promise<Route> {
  const route = (await routesOf(parts, client.origin, [uri])).get(uri) ?? (await routeOfApp(parts, client, uri));
  if (!route) throw resourceNotFound(client, uri);
  return route;
}

/** An app asks for a page under its server's own URI, also where another server has the same. */
async function routeOfApp(parts: EndpointParts, client: Client, uri: string): Promise<Route | undefined> {
  if (!isPage(uri)) return undefined;
  const rivals = claimants(await usableOfferings(parts, client.origin), uri);
  const opened = await soleOpened(
    parts,
    client,
    rivals.map(({ server }) => server.name),
  );
  const offering = rivals.find(({ server }) => server.name === opened);
  return offering && { offering, uri, isUsable: true };
}

const unknownPrompt = () => new RpcError(RPC.invalidParams, "Unknown prompt");

function promptNamed({ upstreams }: EndpointParts, name: unknown): CatalogPrompt {
  const prompt = typeof name === "string" ? upstreams.catalog().prompts.get(name) : undefined;
  if (!prompt) throw unknownPrompt();
  return prompt;
}

/** `hidden` is the error for a server that the caller may not use. */
async function relay(
  parts: EndpointParts,
  conversation: Conversation,
  read: Pick<ReadRequest, "server" | "method" | "input" | "prompt">,
  hidden: RpcError,
): Promise<JsonObject> {
  const { client, signal, traceparent } = conversation;
  const call = await parts.gateway.relayRead({
    ...read,
    origin: client.origin,
    relay: conversation,
    signal,
    traceparent,
  });
  if (call.unknownTool) throw hidden;
  if (call.result.isError !== true) return withLinksBack(parts, client.origin, call);
  conversation.throwIfLacking();
  const { message, data } = splitErrorText(errorTextOf(call.result));
  const isInvalid = message.startsWith(`[${REFUSAL_CODES.invalid_input}]`);
  throw isInvalid ? new RpcError(hidden.code, message, data ?? hidden.data) : new RpcError(RPC.internal, message, data);
}

export async function readResource(parts: EndpointParts, conversation: Conversation): Promise<JsonObject> {
  const { client, request } = conversation;
  const asked = uriIn(request.params.uri);
  const { offering, uri } = await routeOf(parts, client, asked);
  const { server } = offering;
  const notFound = resourceNotFound(client, asked);
  const result = await relay(parts, conversation, { server, method: "resources/read", input: { uri } }, notFound);
  if (isPage(uri)) await noteOpened(parts, client, "read", server.name);
  if (uri === asked) return cacheable(client, result);
  const contents = objectsIn(result.contents).map((each) => (each.uri === uri ? { ...each, uri: asked } : each));
  return cacheable(client, { ...result, contents });
}

export async function getPrompt(parts: EndpointParts, conversation: Conversation): Promise<JsonObject> {
  const { params } = conversation.request;
  const { server, upstreamName: prompt } = promptNamed(parts, params.name);
  const input = objectOrEmpty(params.arguments);
  return relay(parts, conversation, { server, method: "prompts/get", prompt, input }, unknownPrompt());
}

export async function complete(parts: EndpointParts, conversation: Conversation): Promise<JsonObject> {
  const { client, request } = conversation;
  const { ref, argument, context } = request.params;
  const { type, name, uri } = objectOrEmpty(ref);
  const target = type === "ref/prompt" ? promptNamed(parts, name) : await routeOf(parts, client, uriIn(uri));
  const isPrompt = "upstreamName" in target;
  const { server } = isPrompt ? target : target.offering;
  const hidden = isPrompt ? unknownPrompt() : resourceNotFound(client, uriIn(uri));
  const completes = parts.upstreams.catalog().offerings.get(server.name)?.capabilities.completions;
  if (!completes && (await parts.gateway.mayUseServer(client.origin, server))) return { completion: { values: [] } };
  const input: JsonObject = {
    ref: isPrompt ? { type: "ref/prompt", name: target.upstreamName } : { type: "ref/resource", uri: target.uri },
    argument: objectOrEmpty(argument),
    ...(context !== undefined && { context }),
  };
  return relay(parts, conversation, { server, method: "completion/complete", input }, hidden);
}
