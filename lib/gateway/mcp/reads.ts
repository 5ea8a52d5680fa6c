import type { Json, JsonObject } from "@/lib/contracts/json";
import type { Server } from "@/lib/contracts/servers";
import type { CatalogPrompt, Offering } from "@/lib/gateway/types";
import { objectOrEmpty, objectsIn, RpcError } from "@/lib/gateway/wire/json-rpc";
import { RPC } from "@/lib/gateway/wire/revisions";
import type { Client } from "./client";
import type { Conversation } from "./conversation";
import type { EndpointParts } from "./parts";
import { isListedOnce, MAX_URI_LENGTH, ownerOf, usableOfferings } from "./resource-routes";
import { NOT_CACHEABLE } from "./tool-list";

const cacheable = ({ isModern }: Client, result: JsonObject) => (isModern ? { ...result, ...NOT_CACHEABLE } : result);

export async function listResources(parts: EndpointParts, { client }: Conversation): Promise<JsonObject> {
  const offerings = await usableOfferings(parts, client.origin);
  const resources = offerings.flatMap((offering) => offering.resources);
  return cacheable(client, { resources: resources.filter(({ uri }) => isListedOnce(offerings, String(uri))) });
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

/** A resource of a server that the caller may not use is not found, like one that does not exist. */
export async function offeringOf(parts: EndpointParts, client: Client, uri: string): Promise<Offering> {
  const owner = ownerOf(await usableOfferings(parts, client.origin), uri);
  if (owner) return owner;
  throw new RpcError(client.isModern ? RPC.invalidParams : RPC.resourceNotFound, "Resource not found", { uri });
}

async function promptNamed(
  { gateway, upstreams }: EndpointParts,
  client: Client,
  name: unknown,
): Promise<CatalogPrompt> {
  const prompt = typeof name === "string" ? upstreams.catalog().prompts.get(name) : undefined;
  if (prompt && (await gateway.mayUseServer(client.origin, prompt.server))) return prompt;
  throw new RpcError(RPC.invalidParams, "Unknown prompt");
}

async function relay(
  parts: EndpointParts,
  conversation: Conversation,
  server: Server,
  name: string,
  params: JsonObject,
) {
  const { client, request, signal, traceparent } = conversation;
  const { method } = request;
  const { origin } = client;
  const reply = await parts.gateway.relayRead({
    origin,
    server,
    method,
    params,
    name,
    relay: conversation,
    signal,
    traceparent,
  });
  if (reply.result.isError !== true) return reply.result;
  conversation.throwIfLacking();
  const text = String(objectsIn(reply.result.content)[0]?.text);
  const code = text.startsWith(`[${RPC.invalidParams}]`) ? RPC.invalidParams : RPC.internal;
  throw new RpcError(code, text, method === "resources/read" ? { uri: name } : undefined);
}

export async function readResource(parts: EndpointParts, conversation: Conversation): Promise<JsonObject> {
  const { client, request } = conversation;
  const uri = uriIn(request.params.uri);
  const { server } = await offeringOf(parts, client, uri);
  return cacheable(client, await relay(parts, conversation, server, uri, { uri }));
}

export async function getPrompt(parts: EndpointParts, conversation: Conversation): Promise<JsonObject> {
  const { params } = conversation.request;
  const { server, name, upstreamName } = await promptNamed(parts, conversation.client, params.name);
  return relay(parts, conversation, server, name, { name: upstreamName, arguments: objectOrEmpty(params.arguments) });
}

export async function complete(parts: EndpointParts, conversation: Conversation): Promise<JsonObject> {
  const { client, request } = conversation;
  const { ref, argument, context } = request.params;
  const { type, name, uri } = objectOrEmpty(ref);
  const prompt = type === "ref/prompt" ? await promptNamed(parts, client, name) : undefined;
  const { server } = prompt ?? (await offeringOf(parts, client, uriIn(uri)));
  if (!parts.upstreams.catalog().offerings.get(server.name)?.capabilities.completions)
    return { completion: { values: [] } };
  return relay(parts, conversation, server, prompt?.name ?? uriIn(uri), {
    ref: prompt ? { type: "ref/prompt", name: prompt.upstreamName } : { type: "ref/resource", uri: uriIn(uri) },
    argument: objectOrEmpty(argument),
    ...(context !== undefined && { context }),
  });
}
