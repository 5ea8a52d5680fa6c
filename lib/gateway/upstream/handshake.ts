import { setTimeout as delay } from "node:timers/promises";
import type { Server } from "@/lib/contracts/gateway/servers";
import type { JsonObject } from "@/lib/contracts/json";
import { APPS, capabilitiesOf } from "@/lib/gateway/wire/capabilities";
import { notificationText, objectOrEmpty } from "@/lib/gateway/wire/json-rpc";
import { encodeHeaderValue, mirroredName } from "@/lib/gateway/wire/mirrored-headers";
import { LEGACY_REVISIONS, META, MODERN_REVISION } from "@/lib/gateway/wire/revisions";
import { VERSION } from "@/lib/platform/package-info";
import { failure, type Answer, type ExchangeOptions, type Failure } from "./exchange";
import type { Session } from "./session";
import { hasSessionId } from "./sharing";

const CLIENT_INFO = { name: "gatehouse", version: VERSION };
/** What we list is for every client, and a server may list its apps only to one that shows them. */
const OWN_CAPABILITIES = capabilitiesOf(APPS);
/** Roots are left out: an old server takes them as its own for the whole session, which many users share. */
const LEGACY_CAPABILITIES = { sampling: {}, elicitation: { form: {}, url: {} }, ...OWN_CAPABILITIES };
/** Some old servers never answer a method that they do not know. */
const PROBE_PATIENCE_MS = 1500;
const NO_CAPABILITIES = {};

/** Sends a request in the form of the stateless revision. */
export function modernRequest(
  session: Session,
  method: string,
  params: JsonObject,
  options: ExchangeOptions,
): Promise<Answer> {
  const { relay, user } = options;
  const unrelayed = user === undefined ? OWN_CAPABILITIES : NO_CAPABILITIES;
  const _meta: JsonObject = {
    ...objectOrEmpty(params._meta),
    [META.revision]: MODERN_REVISION,
    [META.clientInfo]: CLIENT_INFO,
    [META.capabilities]: relay?.abilities ? capabilitiesOf(relay.abilities) : unrelayed,
  };
  // An old client takes every log until it sets a level, and a stateless server sends none unless it is given one.
  const logLevel = relay?.logLevel ?? (relay?.wantsLog("debug") ? "debug" : undefined);
  if (logLevel) _meta[META.logLevel] = logLevel;
  const headers: Record<string, string> = {
    ...options.headers,
    "mcp-protocol-version": MODERN_REVISION,
    "mcp-method": method,
  };
  const name = mirroredName(method, params);
  if (name !== undefined) headers["mcp-name"] = encodeHeaderValue(name);
  return session.request(method, { ...params, _meta }, { ...options, headers });
}

export function ownRequest(session: Session, method: string, params: JsonObject, options: ExchangeOptions) {
  return session.isModern ? modernRequest(session, method, params, options) : session.request(method, params, options);
}

/** Begins a session. Resolves to what went wrong, if anything did. */
export type Greeting = (session: Session, timeoutMs: number) => Promise<Failure | undefined>;

/** How to greet a server under its `protocol`, and how to where only the old generation can work. */
export function greetingsFor({ protocol }: Server): { greet: Greeting; greetOld?: Greeting } {
  if (protocol === "auto") return { greet: negotiate, greetOld: initialize };
  if (protocol === MODERN_REVISION) return { greet: demandModern };
  const greet: Greeting = (session, timeoutMs) => initialize(session, timeoutMs, protocol);
  return { greet, greetOld: greet };
}

async function demandModern(session: Session, timeoutMs: number): Promise<Failure | undefined> {
  const answer = await modernRequest(session, "server/discover", {}, { timeoutMs });
  if (adoptModern(session, answer)) return undefined;
  if (answer.kind === "failure" && ![400, 404, 405].includes(answer.status ?? 0)) return answer;
  return failure("not_sent", `The server does not speak ${MODERN_REVISION}, which its protocol setting asks for`);
}

/** Settles on the newest revision that the server speaks. */
async function negotiate(session: Session, timeoutMs: number): Promise<Failure | undefined> {
  const patience = new AbortController();
  const probe = modernRequest(session, "server/discover", {}, { timeoutMs, signal: patience.signal });
  try {
    const early = await Promise.race([probe, delay(PROBE_PATIENCE_MS, undefined, { ref: false })]);
    if (early && adoptModern(session, early)) return undefined;
    const isHopeless = early?.kind === "failure" && (early.cause === "not_sent" ? !early.status : early.status === 401);
    if (isHopeless) return early;
    const problem = session.ending ?? (await initialize(session, timeoutMs));
    if (!problem || early) return problem;
    return adoptModern(session, await probe) ? undefined : problem;
  } finally {
    patience.abort();
  }
}

const instructionsIn = ({ instructions }: JsonObject) => (typeof instructions === "string" ? instructions : "");

/** The sessions whose first instructions have not been read yet. */
const justGreeted = new WeakSet<Session>();

/**
 * A server that keeps no session has none whose end would tell of a new release, so it is greeted again. `greetAgain`
 * does that for an old one.
 */
export async function currentInstructions(
  session: Session,
  options: ExchangeOptions,
  greetAgain: () => Promise<Session | undefined>,
): Promise<string | undefined> {
  if (justGreeted.delete(session)) return session.instructions;
  if (session.isModern) {
    const answer = await modernRequest(session, "server/discover", {}, options);
    if (!adoptModern(session, answer)) return undefined;
    justGreeted.delete(session);
    return session.instructions;
  }
  if (!session.channel.hasStreams || hasSessionId(session)) return session.instructions;
  const greeted = await greetAgain();
  if (!greeted) return undefined;
  session.capabilities = greeted.capabilities;
  session.serverInfo = greeted.serverInfo;
  return greeted.instructions;
}

function adoptModern(session: Session, answer: Answer): boolean {
  if (answer.kind !== "result") return false;
  const { supportedVersions, capabilities, _meta } = answer.result;
  if (!Array.isArray(supportedVersions) || !supportedVersions.includes(MODERN_REVISION)) return false;
  session.isModern = true;
  justGreeted.add(session);
  session.capabilities = objectOrEmpty(capabilities);
  session.serverInfo = objectOrEmpty(objectOrEmpty(_meta)[META.serverInfo]);
  session.instructions = instructionsIn(answer.result);
  session.channel.agree?.(MODERN_REVISION);
  return true;
}

async function initialize(
  session: Session,
  timeoutMs: number,
  protocolVersion: string = LEGACY_REVISIONS[0],
): Promise<Failure | undefined> {
  const params = { protocolVersion, capabilities: LEGACY_CAPABILITIES, clientInfo: CLIENT_INFO };
  const answer = await session.request("initialize", params, { timeoutMs });
  if (answer.kind === "failure") return answer;
  if (answer.kind === "error") {
    return failure("not_sent", `The server refused to begin a session (${answer.code})`, { detail: answer.message });
  }
  const revision = answer.result.protocolVersion;
  if (typeof revision !== "string" || !/^\d{4}-\d\d-\d\d$/.test(revision)) {
    return failure("not_sent", "The server named no MCP revision");
  }
  session.capabilities = objectOrEmpty(answer.result.capabilities);
  session.serverInfo = objectOrEmpty(answer.result.serverInfo);
  session.instructions = instructionsIn(answer.result);
  justGreeted.add(session);
  session.channel.agree?.(revision);
  await session.channel.post(notificationText("notifications/initialized"));
  return session.ending;
}
