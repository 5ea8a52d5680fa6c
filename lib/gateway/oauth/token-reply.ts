import { isJsonObject, parseJson, type Json, type JsonObject } from "@/lib/contracts/json";
import { storableText } from "@/lib/platform/database";
import type { OutboundReply } from "@/lib/platform/outbound";
import { splitScopes } from "./scopes";

export interface TokenReply {
  readonly accessToken: string;
  readonly refreshToken?: string;
  readonly idToken?: string;
  readonly lifetimeMs?: number;
  readonly scopes?: readonly string[];
}

/** Its message holds nothing that the provider wrote but a short error code, so it is safe to log and to show. */
export class ProviderError extends Error {
  constructor(
    /** `dead_grant`: only a new consent helps. `bad_client`: our client credentials were refused. */
    readonly kind: "dead_grant" | "bad_client" | "other",
    message: string,
  ) {
    super(message);
  }
}

const DEAD_GRANT = new Set([
  ...["invalid_grant", "bad_refresh_token", "interaction_required", "consent_required", "login_required"],
  ...["invalid_refresh_token", "token_revoked", "token_expired", "account_inactive"],
]);

/** Error codes are a few words. Anything else might be a token. */
export function errorCodeOf(given: unknown, secrets: readonly string[] = []): string | undefined {
  const isCode = typeof given === "string" && /^[a-z]{1,16}(_[a-z]{1,16}){0,5}$/.test(given);
  return isCode && !secrets.some((secret) => given.includes(secret)) ? given : undefined;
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

/** `secrets` are what the request held. Throws a `ProviderError`. */
export function readTokenReply({ status, body }: Omit<OutboundReply, "headers">, secrets: string[]): TokenReply {
  const whole = readFields(body);
  if (status !== 200 && status !== 201) throw failure(status, whole.error, secrets);
  if (whole.error || whole.ok === false) throw failure(status, whole.error, secrets);

  // Slack puts the user's token beside a bot's, which must never stand in for it.
  const fields = isJsonObject(whole.authed_user) && whole.authed_user.access_token ? whole.authed_user : whole;
  const accessToken = fields.token_type === "bot" ? undefined : textOf(fields.access_token);
  if (!accessToken || !/^[\x20-\x7e]{1,16000}$/.test(accessToken)) {
    throw new ProviderError("other", "its reply held no usable access token for the user");
  }
  const expiry = claimsOf(accessToken)?.exp;
  const lifetimes = [Number(fields.expires_in) * 1000, Number(expiry) * 1000 - Date.now()];
  const { scope } = fields;
  return {
    accessToken,
    refreshToken: textOf(fields.refresh_token),
    idToken: textOf(fields.id_token),
    lifetimeMs: lifetimes.map(Math.floor).find((ms) => ms > 0 && Number.isSafeInteger(ms)),
    scopes: typeof scope === "string" || Array.isArray(scope) ? splitScopes(scope).map(storableText) : undefined,
  };
}

function failure(status: number, error: Json | undefined, secrets: string[]): ProviderError {
  const code = errorCodeOf(error, secrets);
  const message = `it answered ${code ? `"${code}"` : status < 300 ? "with an error" : `with status ${status}`}`;
  // An outage says nothing about the grant, whatever its body claims.
  if (status >= 500 || status === 429) return new ProviderError("other", `it answered with status ${status}`);
  if (DEAD_GRANT.has(code ?? "")) return new ProviderError("dead_grant", message);
  return new ProviderError(code === "invalid_client" || status === 401 ? "bad_client" : "other", message);
}
