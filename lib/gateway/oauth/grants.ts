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
  readonly refreshAt?: number;
  readonly expiresAt?: number;
}

/**
 * What a connection keeps encrypted. Most providers give a token only the scopes of its own consent,
 * so asking for no more than is missing means keeping several, newest first.
 */
export interface Holdings {
  readonly grants: readonly Grant[];
  readonly userInfo?: JsonObject;
}

export function newGrant(dialect: Dialect, reply: TokenReply, asked: readonly string[], former?: Grant): Grant {
  const { accessToken, refreshToken = former?.refreshToken, lifetimeMs } = reply;
  const expiresAt = lifetimeMs && Date.now() + lifetimeMs;
  return {
    issue: randomUUID(),
    accessToken,
    refreshToken,
    formerToken: former?.accessToken,
    scopes: grantedScopes(dialect, reply, asked),
    expiresAt,
    refreshAt: expiresAt && expiresAt - Math.min(REFRESH_AHEAD_MS, lifetimeMs / 2),
  };
}

export const grantFor = (dialect: Dialect, holdings: Holdings | undefined, needed: readonly string[]) =>
  holdings?.grants.find((grant) => covers(dialect, grant.scopes, needed));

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

/** After a consent. Where user info tells two accounts apart, one connection never mixes them. */
export function withConsent(
  dialect: Dialect,
  before: Holdings | undefined,
  consent: { readonly reply: TokenReply; readonly asked: readonly string[]; readonly userInfo?: JsonObject },
): Holdings {
  const { reply, asked, userInfo } = consent;
  const isSameAccount = String(subjectOf(before?.userInfo)) === String(subjectOf(userInfo));
  const earlier = isSameAccount ? (before?.grants ?? []) : [];
  if (dialect.isIncremental) {
    const [former] = earlier;
    return { grants: [newGrant(dialect, reply, [...(former?.scopes ?? []), ...asked], former)], userInfo };
  }
  const grant = newGrant(dialect, reply, asked);
  const stillUseful = earlier.filter(({ scopes }) => !covers(dialect, grant.scopes, scopes));
  return { grants: [grant, ...stillUseful].slice(0, MAX_GRANTS), userInfo };
}

export function accountName(info: JsonObject | undefined): string | undefined {
  const names = ["email", "preferred_username", "login", "user", "name", "sub"].map((field) => info?.[field]);
  return names.find((name) => typeof name === "string" && name !== "") as string | undefined;
}
