import { getOwn, type JsonObject } from "@/lib/contracts/json";
import { toolAuthSchema, type Server, type ToolAuth, type ToolSettings } from "@/lib/contracts/gateway/servers";
import type { Classification } from "@/lib/contracts/gateway/tools";
import type { CatalogTool } from "@/lib/gateway/types";
import { secretNamesOf } from "@/lib/gateway/upstream/credentials";
import { objectOrEmpty } from "@/lib/gateway/wire/json-rpc";
import { sha256 } from "@/lib/platform/crypto";
import { classify } from "./classification";
import type { Listing, Named } from "./listing";
import { AUTH_META } from "./pins";

const MAX_NAME_LENGTH = 64;
const HASH_LENGTH = 8;
const UNKNOWN_VERSION = "0.0.0";

export function prefixed(server: Server, upstreamName: string): string {
  return (server.prefix ?? `${server.name}_`) + upstreamName;
}

/** A name that is too long ends in a hash of the whole, so that it stays the same and apart from its neighbours. */
function clientName(server: Server, upstreamName: string): string {
  const whole = prefixed(server, upstreamName);
  const name = whole.replace(/[^A-Za-z0-9_-]/gu, "_");
  if (name.length <= MAX_NAME_LENGTH) return name;
  return `${name.slice(0, MAX_NAME_LENGTH - HASH_LENGTH - 1)}_${sha256(whole).slice(0, HASH_LENGTH)}`;
}

function withoutEmpty(members: Record<string, unknown>): JsonObject | undefined {
  const isEmpty = (value: unknown) =>
    value === undefined || (value instanceof Object && Object.keys(value).length === 0);
  const entries = Object.entries(members).filter(([, value]) => !isEmpty(value));
  return entries.length > 0 ? (Object.fromEntries(entries) as JsonObject) : undefined;
}

/** `held`: the classification that applies because the annotations have changed to a milder one. */
function metadataOf(definition: Named, settings: ToolSettings, held?: Classification): JsonObject | undefined {
  const hints = objectOrEmpty(definition.annotations);
  return withoutEmpty({
    classification: withoutEmpty({ service_domains: settings.service_domains }),
    behavior: withoutEmpty({
      operations: settings.operations,
      read_only: held ? false : hints.readOnlyHint,
      destructive: held === "DESTRUCTIVE" || hints.destructiveHint,
      idempotent: hints.idempotentHint,
      open_world: hints.openWorldHint,
    }),
    extras: settings.extras,
  });
}

/** A tool may ask for more scopes of the provider that the admin chose, but never choose a provider. */
function authOf(server: Server, definition: Named, warnings: string[]): ToolAuth | undefined {
  const meta = objectOrEmpty(definition._meta)[AUTH_META];
  const asked = meta === undefined ? undefined : toolAuthSchema.safeParse(meta).data;
  if (!asked) return server.auth;
  if (asked.provider === server.auth?.provider) {
    return { provider: asked.provider, scopes: [...new Set([...server.auth.scopes, ...asked.scopes])] };
  }
  warnings.push(`Tool "${definition.name}" asks for the provider "${asked.provider}": set auth.provider to allow it`);
  return server.auth;
}

/** One server's tools under its settings, before they meet those of other servers. */
export function serverTools(server: Server, listing: Listing): { tools: CatalogTool[]; warnings: string[] } {
  const warnings = [...listing.warnings];
  const pins = new Map(listing.pins.map((pin) => [pin.definition.name, pin]));
  const secretNames = secretNamesOf(server);
  const ofSessions = new Set(listing.ofSessions);

  const tools = listing.tools.map((definition): CatalogTool => {
    const settings = getOwn(server.tools, definition.name) ?? {};
    const pin = pins.get(definition.name);
    const defaultClassification = pin?.floor ?? classify(definition);
    const held = defaultClassification === classify(definition) ? undefined : defaultClassification;
    const metadata = metadataOf(definition, settings, held);
    const auth = settings.auth ?? authOf(server, definition, warnings);
    return {
      name: clientName(server, definition.name),
      toolkit: server.name,
      upstreamName: definition.name,
      version: listing.version || UNKNOWN_VERSION,
      source: server.builtin ? "builtin" : "connector",
      classification: settings.classification ?? defaultClassification,
      defaultClassification,
      secretNames,
      server,
      definition,
      enabled: settings.enabled ?? true,
      problem: problemOf(server, definition, pin !== undefined),
      ...(ofSessions.has(definition.name) && { isOfSession: true }),
      ...(metadata && { metadata }),
      ...(auth && { auth }),
      ...(pin?.since && { change: { accepted: pin.definition, since: pin.since } }),
    };
  });

  const listed = new Set(tools.map((tool) => tool.upstreamName));
  const unknown = tools.length > 0 ? Object.keys(server.tools).filter((name) => !listed.has(name)) : [];
  warnings.push(...unknown.map((name) => `There are settings for "${name}", but the server has no such tool`));
  const changed = tools.filter((tool) => tool.change).length;
  if (changed > 0)
    warnings.push(`${changed === 1 ? "1 tool has" : `${changed} tools have`} a new or changed definition to review`);
  if (listing.instructionsPin?.since) warnings.push("The server has new or changed instructions to review");
  return { tools, warnings };
}

function problemOf(server: Server, definition: Named, hasChanged: boolean): string | null {
  if (hasChanged && server.on_change === "quarantine")
    return "Its definition is new or has changed, and waits to be accepted";
  const needsTasks = objectOrEmpty(definition.execution).taskSupport === "required";
  return needsTasks ? "It runs only as an MCP task, which Gatehouse does not carry" : null;
}
