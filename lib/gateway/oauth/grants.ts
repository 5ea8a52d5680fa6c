import { randomUUID } from "node:crypto";
import type { JsonObject } from "@/lib/contracts/json";
import type { Dialect } from "./presets";
import { covers, grantedScopes, missingScopes } from "./scopes";
import type { TokenReply } from "./token-reply";

const REFRESH_AHEAD_MS = 60_000;
const MAX_GRANTS = 20;

/** The tokens from one consent. */
export interface Grant {
  /** New with each refresh, even if the provider gives the same token again. */
  readonly issue: string;
  readonly accessToken: string;
  readonly refreshToken?: string;
  /** The access token before this one, which may still be valid and which the server could still echo. */
  readonly formerToken?: string;
  readonly scopes: readonly string[];
  /** What the consent asked for. A token from 0.2.0 does not know. */
  readonly asked?: readonly string[];
  /** Those of them that a server had said were missing. They are not asked for twice. */
  readonly challenged?: readonly string[];
  /** Of the client that it was issued to. Default: the configured one. */
  readonly generation?: number;
  readonly refreshAt?: number;
  readonly expiresAt?: number;
  readonly refreshExpiresAt?: number;
  /** The server answered 401, and no renewal has helped. */
  readonly isRejected?: boolean;
  /** The last refresh failed. `unclear` counts the refusals in a row that named no cause. */
  readonly failure?: { readonly reason: string; readonly remedy?: "consent" | "admin"; readonly unclear?: number };
}

export const bearerOf = ({ accessToken }: Grant) => ({ authorization: `Bearer ${accessToken}` });
export const hasCome = (time: number | undefined) => time !== undefined && time <= Date.now();
export const isSpent = (grant: Grant) => grant.isRejected === true || hasCome(grant.expiresAt);

/** Whether only a new consent would help. */
export const hasLapsed = (grant: Grant) =>
  isSpent(grant) && (!grant.refreshToken || hasCome(grant.refreshExpiresAt) || grant.failure?.remedy === "consent");

/**
 * What a connection keeps encrypted. Most providers give a token only the scopes of its own consent,
 * so asking for no more than is missing means keeping several, newest first.
 */
export interface Holdings {
  readonly grants: readonly Grant[];
  readonly userInfo?: JsonObject;
}

export function newGrant(dialect: Dialect, reply: TokenReply, asked: readonly string[], former?: Grant): Grant {
  const { accessToken, refreshToken = former?.refreshToken, lifetimeMs, refreshLifetimeMs } = reply;
  const expiresAt = lifetimeMs && Date.now() + lifetimeMs;
  return {
    issue: randomUUID(),
    accessToken,
    refreshToken,
    formerToken: former?.accessToken,
    scopes: grantedScopes(dialect, reply, asked),
    asked,
    expiresAt,
    refreshExpiresAt: refreshLifetimeMs && Date.now() + refreshLifetimeMs,
    refreshAt: expiresAt && expiresAt - Math.min(REFRESH_AHEAD_MS, lifetimeMs / 2),
  };
}

export function renewedGrant(dialect: Dialect, reply: TokenReply, stale: Grant): Grant {
  const { asked, challenged, generation } = stale;
  return { ...newGrant(dialect, reply, stale.scopes, stale), asked, challenged, generation };
}

export const suffices = (dialect: Dialect, { scopes, asked }: Grant, needed: readonly string[]) =>
  covers(dialect, dialect.takesWhatIsGranted && asked ? [...scopes, ...asked] : scopes, needed);

export const grantFor = (dialect: Dialect, holdings: Holdings | undefined, needed: readonly string[]) =>
  holdings?.grants.find((grant) => suffices(dialect, grant, needed));

export const scopesOf = ({ grants }: Holdings) => [...new Set(grants.flatMap((grant) => grant.scopes))];

export const tokensOf = (grants: readonly Grant[]) =>
  grants.flatMap(({ accessToken, refreshToken = [], formerToken = [] }) =>
    [accessToken, refreshToken, formerToken].flat(),
  );

/** A call carries one token, so only a provider that adds to earlier consents can be asked for just a part. */
export function scopesToAsk(dialect: Dialect, holdings: Holdings | undefined, needed: readonly string[]): string[] {
  const held = dialect.isIncremental ? (holdings?.grants[0]?.scopes ?? []) : [];
  const wanted = missingScopes(dialect, held, needed);
  return [...new Set([...missingScopes(dialect, wanted, dialect.baseScopes), ...wanted])];
}

const subjectOf = (info: JsonObject | undefined) => info?.sub ?? info?.user_id ?? info?.id;

export interface Consent extends Pick<Grant, "challenged" | "generation"> {
  readonly reply: TokenReply;
  readonly asked: readonly string[];
  readonly userInfo?: JsonObject;
}

/** After a consent. Where user info tells two accounts apart, one connection never mixes them. */
export function withConsent(dialect: Dialect, before: Holdings | undefined, consent: Consent): Holdings {
  const { reply, asked, userInfo, challenged, generation } = consent;
  const isSameAccount = String(subjectOf(before?.userInfo)) === String(subjectOf(userInfo));
  const earlier = isSameAccount ? (before?.grants ?? []) : [];
  if (dialect.isIncremental) {
    const [former] = earlier;
    const grown = newGrant(dialect, reply, [...(former?.scopes ?? []), ...asked], former);
    return { grants: [{ ...grown, challenged, generation }], userInfo };
  }
  const grant = { ...newGrant(dialect, reply, asked), challenged, generation };
  const stillUseful = earlier.filter((each) => !hasLapsed(each) && !covers(dialect, grant.scopes, each.scopes));
  return { grants: [grant, ...stillUseful].slice(0, MAX_GRANTS), userInfo };
}

export function accountName(info: JsonObject | undefined): string | undefined {
  const names = ["email", "preferred_username", "login", "user", "name", "sub"].map((field) => info?.[field]);
  return names.find((name) => typeof name === "string" && name !== "") as string | undefined;
}
