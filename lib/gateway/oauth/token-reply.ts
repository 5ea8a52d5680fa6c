import { isJsonObject, parseJson, type Json, type JsonObject } from "@/lib/contracts/json";
import { storableText } from "@/lib/platform/database";
import type { OutboundReply } from "@/lib/platform/outbound";
import { ProviderError, refusalOf } from "./refusals";
import { splitScopes } from "./scopes";

export interface TokenReply {
  readonly accessToken: string;
  readonly refreshToken?: string;
  readonly idToken?: string;
  readonly lifetimeMs?: number;
  readonly refreshLifetimeMs?: number;
  readonly scopes?: readonly string[];
}

/** JSON or a form, whatever the Content-Type says. */
export function readFields(body: Buffer): JsonObject {
  const text = body.toString().trim();
  if (!text.startsWith("{")) return Object.fromEntries(new URLSearchParams(text));
  try {
    return parseJson(text) as JsonObject;
  } catch {
    return {};
  }
}

/** Unverified: the token came straight from the provider. Undefined for one that is not a JWT. */
export function claimsOf(token: string | undefined): JsonObject | undefined {
  const payload = /^eyJ[\w-]+\.(eyJ[\w-]+)\.[\w-]*$/.exec(token ?? "")?.[1];
  return payload ? readFields(Buffer.from(payload, "base64url")) : undefined;
}

const textOf = (value: Json | undefined) => (typeof value === "string" && value ? value : undefined);
const firstDuration = (given: number[]) => given.map(Math.floor).find((ms) => ms > 0 && Number.isSafeInteger(ms));

/** `secrets` are what the request held. Throws a `ProviderError`. */
export function readTokenReply({ status, body }: Omit<OutboundReply, "headers">, secrets: string[]): TokenReply {
  const whole = readFields(body);
  const isRefused = (status !== 200 && status !== 201) || whole.error || whole.ok === false;
  if (isRefused) throw refusalOf(status, whole, body.toString(), secrets);

  // Slack puts the user's token beside a bot's, which must never stand in for it.
  const fields = isJsonObject(whole.authed_user) && whole.authed_user.access_token ? whole.authed_user : whole;
  const accessToken = fields.token_type === "bot" ? undefined : textOf(fields.access_token);
  if (!accessToken || !/^[\x20-\x7e]{1,16000}$/.test(accessToken)) {
    throw new ProviderError("unclear", "its reply held no usable access token for the user");
  }
  const expiry = claimsOf(accessToken)?.exp;
  const lifetimes = [Number(fields.expires_in) * 1000, Number(expiry) * 1000 - Date.now()];
  const { scope } = fields;
  return {
    accessToken,
    refreshToken: textOf(fields.refresh_token),
    idToken: textOf(fields.id_token),
    lifetimeMs: firstDuration(lifetimes),
    refreshLifetimeMs: firstDuration([Number(fields.refresh_token_expires_in ?? fields.refresh_expires_in) * 1000]),
    scopes: typeof scope === "string" || Array.isArray(scope) ? splitScopes(scope).map(storableText) : undefined,
  };
}
