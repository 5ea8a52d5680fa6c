import { isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import type { GovernedCall, Offering, Origin } from "@/lib/gateway/types";
import { pagesOf, withPages } from "@/lib/gateway/wire/apps";
import { logFlood } from "@/lib/platform/log";
import { noteGiver } from "./givers";
import type { EndpointParts } from "./parts";
import { claimants, ownerOf, qualified, resourceOfferings, unqualified } from "./resource-claims";
import { linkKey, usableOfferings } from "./resource-routes";

const isLink = (block: Json | undefined): block is JsonObject & { uri: string } =>
  isJsonObject(block) && block.type === "resource_link" && typeof block.uri === "string";

const listIn = (value: Json | undefined) => (Array.isArray(value) ? value : []);

/** The URIs that a tool's result or a prompt gives the client to read. */
function linksIn(result: JsonObject): string[] {
  const ofMessages = listIn(result.messages).map((message) => (isJsonObject(message) ? message.content : undefined));
  const links = [...listIn(result.content), ...ofMessages].filter(isLink);
  return [...links.map(({ uri }) => uri), ...pagesOf(result)];
}

function withLinks(result: JsonObject, rename: (uri: string) => string): JsonObject {
  const inBlock = (block: Json) => (isLink(block) ? { ...block, uri: rename(block.uri) } : block);
  const inMessage = (message: Json) =>
    isJsonObject(message) && message.content ? { ...message, content: inBlock(message.content) } : message;
  const { content, messages } = result;
  return {
    ...withPages(result, rename),
    ...(Array.isArray(content) && { content: content.map(inBlock) }),
    ...(Array.isArray(messages) && { messages: messages.map(inMessage) }),
  };
}

/**
 * The call's result, in which each link leads back to the server that gave it. A link keeps its URI where it can,
 * because texts and other resources refer to it. It names its server where the URI is another's already.
 */
export async function withLinksBack(
  parts: EndpointParts,
  origin: Origin,
  { id, result, server }: GovernedCall,
): Promise<JsonObject> {
  const all = resourceOfferings(parts.upstreams.catalog());
  const giver = all.find((offering) => offering.server.name === server);
  const uris = giver ? linksIn(result) : [];
  if (!giver || uris.length === 0) return result;

  const usable = await usableOfferings(parts, origin, all);
  const plain = new Set<string>();
  const unclaimed = new Map<string, string>();
  for (const uri of uris.filter((each) => !unqualified(each))) {
    const owner: Offering | undefined = all.length === 1 ? giver : ownerOf(claimants(usable, uri), uri);
    if (owner === giver) plain.add(uri);
    else if (!owner) unclaimed.set(linkKey(origin, uri), uri);
  }
  if (unclaimed.size > 0) {
    // The call has been made, and a link that names its server needs no table.
    const own = await noteGiver(parts.database, giver.server.name, [...unclaimed.keys()]).catch((error) =>
      logFlood({ err: error, call: id }, "the server of a link was not stored"),
    );
    for (const [key, uri] of unclaimed) if (own?.has(key)) plain.add(uri);
  }
  if (uris.every((uri) => plain.has(uri))) return result;
  return withLinks(result, (uri) => (plain.has(uri) ? uri : qualified(giver.server.name, uri)));
}
