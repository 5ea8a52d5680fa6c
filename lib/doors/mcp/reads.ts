import type { Json, JsonObject } from "@/lib/contracts/json";
import { REFUSAL_CODES } from "@/lib/contracts/gateway/tools";
import { errorTextOf } from "@/lib/engine/output";
import type { CatalogPrompt, Offering, ReadRequest } from "@/lib/gateway/types";
import { objectOrEmpty, RpcError } from "@/lib/gateway/wire/json-rpc";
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

function resourceNotFound({ isModern }: Client, uri: string): RpcError {
  return new RpcError(isModern ? RPC.invalidParams : RPC.resourceNotFound, "Resource not found", { uri });
}

/** A resource of a server that the caller may not use is not found, like one that does not exist. */
export async function offeringOf(parts: EndpointParts, client: Client, uri: string): Promise<Offering> {
  const owner = ownerOf(await usableOfferings(parts, client.origin), uri);
  if (!owner) throw resourceNotFound(client, uri);
  return owner;
}

/** An attempt on a server that the caller may not use goes to the gateway too, to be denied and recorded. */
async function askedOffering(parts: EndpointParts, client: Client, uri: string): Promise<Offering> {
  const owner =
    ownerOf(await usableOfferings(parts, client.origin), uri) ??
    ownerOf([...parts.upstreams.catalog().offerings.values()], uri);
  if (!owner) throw resourceNotFound(client, uri);
  return owner;
}

const unknownPrompt = () => new RpcError(RPC.invalidParams, "Unknown prompt");

function promptNamed({ upstreams }: EndpointParts, name: unknown): CatalogPrompt {
  const prompt = typeof name === "string" ? upstreams.catalog().prompts.get(name) : undefined;
  if (!prompt) throw unknownPrompt();
  return prompt;
}

/** `hidden` is the error for a server that the caller may not use. */
async function relay(
  { gateway }: EndpointParts,
  conversation: Conversation,
  read: Pick<ReadRequest, "server" | "method" | "input" | "prompt">,
  hidden: RpcError,
): Promise<JsonObject> {
  const { client, signal, traceparent } = conversation;
  const call = await gateway.relayRead({ ...read, origin: client.origin, relay: conversation, signal, traceparent });
  if (call.unknownTool) throw hidden;
  if (call.result.isError !== true) return call.result;
  conversation.throwIfLacking();
  const text = errorTextOf(call.result);
  const isInvalid = text.startsWith(`[${REFUSAL_CODES.invalid_input}]`);
  throw isInvalid ? new RpcError(hidden.code, text, hidden.data) : new RpcError(RPC.internal, text);
}

export async function readResource(parts: EndpointParts, conversation: Conversation): Promise<JsonObject> {
  const { client, request } = conversation;
  const uri = uriIn(request.params.uri);
  const { server } = await askedOffering(parts, client, uri);
  const notFound = resourceNotFound(client, uri);
  return cacheable(
    client,
    await relay(parts, conversation, { server, method: "resources/read", input: { uri } }, notFound),
  );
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
  const prompt = type === "ref/prompt" ? promptNamed(parts, name) : undefined;
  const { server } = prompt ?? (await askedOffering(parts, client, uriIn(uri)));
  const hidden = prompt ? unknownPrompt() : resourceNotFound(client, uriIn(uri));
  const completes = parts.upstreams.catalog().offerings.get(server.name)?.capabilities.completions;
  if (!completes && (await parts.gateway.mayUseServer(client.origin, server))) return { completion: { values: [] } };
  const input: JsonObject = {
    ref: prompt ? { type: "ref/prompt", name: prompt.upstreamName } : { type: "ref/resource", uri: uriIn(uri) },
    argument: objectOrEmpty(argument),
    ...(context !== undefined && { context }),
  };
  return relay(parts, conversation, { server, method: "completion/complete", input }, hidden);
}
