import { canonicalJson, stringifyJson, type JsonObject } from "@/lib/contracts/json";
import { objectOrEmpty } from "@/lib/gateway/wire/json-rpc";
import { sha256 } from "@/lib/platform/crypto";
import { classify, stricter } from "./classification";
import { instructionsAfter } from "./instructions";
import type { Discovery, Listing, Named, Pin } from "./listing";

export const AUTH_META = "gatehouse/auth";
const MAX_GONE_TOOLS = 10_000;
const MAX_SESSION_TOOLS = { each: 500, all: 2000 };

/** The parts of a definition that steer a model or a policy. */
export function pinnedPart(definition: JsonObject): JsonObject {
  const { title, description, inputSchema, outputSchema, annotations } = definition;
  const parts = {
    title,
    description,
    inputSchema,
    outputSchema,
    annotations,
    auth: objectOrEmpty(definition._meta)[AUTH_META],
    ui: objectOrEmpty(definition._meta).ui,
  };
  return Object.fromEntries(Object.entries(parts).filter(([, part]) => part !== undefined)) as JsonObject;
}

export function fingerprint(definition: JsonObject): string {
  return sha256(canonicalJson(pinnedPart(definition)));
}

function differs(one: Named, other: Named): boolean {
  // The same text is the usual case, and much the cheaper test.
  return stringifyJson(one) !== stringifyJson(other) && fingerprint(one) !== fingerprint(other);
}

const byName = (tools: readonly Named[]) => new Map(tools.map((tool) => [tool.name, tool]));

/**
 * The first tools that a server lists are accepted as they are. One that comes later is pinned to an empty definition,
 * and one that goes keeps its pin, so that neither a new name nor an absence hides a change.
 */
function pinsAfter(previous: Listing, tools: readonly Named[], time: string, mayBeFirst = true): Pin[] {
  const accepted = new Map<string, Pin>(
    previous.tools.map((definition) => [definition.name, { definition, floor: classify(definition) }]),
  );
  for (const pin of previous.pins) accepted.set(pin.definition.name, pin);
  const added = mayBeFirst && accepted.size === 0 ? [] : tools.filter(({ name }) => !accepted.has(name));
  for (const tool of added) accepted.set(tool.name, { definition: { name: tool.name }, floor: classify(tool) });

  const current = byName(tools);
  const changed: Pin[] = [];
  const gone: Pin[] = [];
  for (const [name, pin] of accepted) {
    const tool = current.get(name);
    if (!tool) gone.push(pin);
    else if (differs(tool, pin.definition)) {
      changed.push({
        definition: pin.definition,
        floor: stricter(pin.floor, classify(tool)),
        since: pin.since ?? time,
      });
    }
  }
  return [...changed, ...gone.slice(0, MAX_GONE_TOOLS)];
}

/** After discovery with the server's own credentials. */
export function withDiscovery(previous: Listing, found: Discovery, time: string): Listing {
  const listed = byName(found.tools);
  const personal = new Set(previous.personal.filter((name) => !listed.has(name)));
  const ofSessions = previous.ofSessions?.filter((name) => !listed.has(name));
  const kept = new Set([...personal, ...(ofSessions ?? [])]);
  const tools = [...found.tools, ...previous.tools.filter(({ name }) => kept.has(name))];
  return {
    ...found,
    ...instructionsAfter(previous, found.instructions, time),
    tools,
    personal: [...personal],
    ofSessions,
    pins: pinsAfter(previous, tools, time),
  };
}

/** After discovery as one user, who may be shown fewer tools than another: none is taken away. */
export function withUsersTools(previous: Listing, found: Discovery, time: string): Listing {
  const added = beyondCommon(previous, found.tools).map(({ name }) => name);
  const ofSessions = previous.ofSessions?.filter((name) => !added.includes(name));
  const tools = [...byName([...previous.tools, ...found.tools]).values()];
  const { version, warnings } = found;
  const personal = [...previous.personal, ...added];
  // What a server tells a user replaces nothing that it tells everyone.
  const common = previous.tools.length - previous.personal.length - (previous.ofSessions?.length ?? 0);
  const told =
    common > 0 ? {} : { capabilities: found.capabilities, ...instructionsAfter(previous, found.instructions, time) };
  return {
    ...previous,
    ...told,
    version,
    warnings,
    tools,
    personal,
    ofSessions,
    pins: pinsAfter(previous, tools, time),
  };
}

function beyondCommon({ tools, ofSessions }: Listing, listed: readonly Named[]): Named[] {
  const common = byName(tools);
  for (const name of ofSessions ?? []) common.delete(name);
  return listed.filter(({ name }) => !common.has(name));
}

/** Of what one user's session lists, the tools that not everyone has. */
export function addedInSession(listing: Listing, listed: readonly Named[]): Named[] {
  return beyondCommon(listing, listed).slice(0, MAX_SESSION_TOOLS.each);
}

/** After one user's session has listed its tools. Those that it added are new tools to review, like any other. */
export function withSessionTools(previous: Listing, listed: readonly Named[], time: string): Listing {
  const added = addedInSession(previous, listed);
  const names = [...new Set([...(previous.ofSessions ?? []), ...added.map(({ name }) => name)])];
  const dropped = new Set(names.slice(0, -MAX_SESSION_TOOLS.all));
  const tools = [...byName([...previous.tools, ...added]).values()].filter(({ name }) => !dropped.has(name));
  const ofSessions = names.slice(-MAX_SESSION_TOOLS.all);
  return { ...previous, tools, ofSessions, pins: pinsAfter(previous, tools, time, false) };
}

/** Two sessions may define one name differently, so each is held to the accepted definition by itself. */
export function asSeenInSession(listing: Listing, added: readonly Named[]): Listing {
  const pinned = new Set(listing.ofSessions);
  const tools = added.filter(({ name }) => pinned.has(name));
  return { ...listing, tools, pins: pinsAfter(listing, tools, new Date().toISOString(), false) };
}
