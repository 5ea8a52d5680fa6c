import type { JsonObject } from "@/lib/contracts/json";
import { APPS_EXTENSION, APPS_SETTINGS } from "@/lib/gateway/wire/apps";
import { objectOrEmpty, RpcError } from "@/lib/gateway/wire/json-rpc";
import { LEGACY_REVISIONS, LOG_LEVELS, MODERN_REVISION, RPC } from "@/lib/gateway/wire/revisions";
import type { Conversation } from "./conversation";
import { instructionsFor } from "./instructions";
import type { MethodParts } from "./parts";
import {
  complete,
  getPrompt,
  listPrompts,
  listResources,
  listTemplates,
  offeringOf,
  readResource,
  uriIn,
} from "./reads";
import { SERVER_INFO } from "./responder";
import { callTool } from "./tool-call";
import { listTools, NOT_CACHEABLE } from "./tool-list";

export type Method = (parts: MethodParts, conversation: Conversation) => Promise<JsonObject | string>;

/** The same whatever servers there are now: more can be added while a client stays connected. */
const CAPABILITIES = {
  tools: { listChanged: true },
  prompts: { listChanged: true },
  resources: { listChanged: true, subscribe: true },
  completions: {},
  logging: {},
  extensions: { [APPS_EXTENSION]: APPS_SETTINGS },
};

export function initializeResult({ protocolVersion: wanted }: JsonObject): JsonObject {
  const protocolVersion = LEGACY_REVISIONS.find((revision) => revision === wanted) ?? LEGACY_REVISIONS[0];
  return { protocolVersion, capabilities: CAPABILITIES, serverInfo: SERVER_INFO };
}

function sessionOf({ client, request }: Conversation): string {
  if (client.sessionKey) return client.sessionKey;
  throw new RpcError(RPC.invalidRequest, `${request.method} needs the Mcp-Session-Id that initialize gave`);
}

const setLogLevel: Method = async ({ sessions }, conversation) => {
  const { level } = conversation.request.params;
  if (!LOG_LEVELS.includes(level))
    throw new RpcError(RPC.invalidParams, `level must be one of ${LOG_LEVELS.join(", ")}`);
  await sessions.update(sessionOf(conversation), { logLevel: String(level) });
  return {};
};

const subscribe: Method = async (parts, conversation) => {
  const uri = uriIn(conversation.request.params.uri);
  const { capabilities } = await offeringOf(parts, conversation.client, uri);
  if (!objectOrEmpty(capabilities.resources).subscribe) {
    throw new RpcError(RPC.invalidParams, "The server of this resource does not offer subscriptions");
  }
  await parts.sessions.setSubscribed(sessionOf(conversation), uri, true);
  return {};
};

const unsubscribe: Method = async ({ sessions }, conversation) => {
  await sessions.setSubscribed(sessionOf(conversation), uriIn(conversation.request.params.uri), false);
  return {};
};

const COMMON: [string, Method][] = [
  ["tools/call", callTool],
  ["tools/list", (parts, { client }) => listTools(parts, client)],
  ["resources/list", listResources],
  ["resources/templates/list", listTemplates],
  ["resources/read", readResource],
  ["prompts/list", listPrompts],
  ["prompts/get", getPrompt],
  ["completion/complete", complete],
];

export const LEGACY_METHODS: ReadonlyMap<string, Method> = new Map([
  ...COMMON,
  ["ping", async () => ({})],
  ["logging/setLevel", setLogLevel],
  ["resources/subscribe", subscribe],
  ["resources/unsubscribe", unsubscribe],
]);

export const MODERN_METHODS: ReadonlyMap<string, Method> = new Map([
  ...COMMON,
  [
    "server/discover",
    async (parts, { client }) => ({
      supportedVersions: [MODERN_REVISION],
      capabilities: CAPABILITIES,
      ...(await instructionsFor(parts, client.origin)),
      ...NOT_CACHEABLE,
    }),
  ],
]);
