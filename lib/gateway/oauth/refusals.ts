import { isJsonObject, type JsonObject } from "@/lib/contracts/json";

/** Its message holds nothing that the provider wrote but a short error code, so it is safe to log and to show. */
export class ProviderError extends Error {
  constructor(
    /**
     * `dead_grant`: only a new consent helps. `bad_client`: our client credentials were refused.
     * `unauthorized`: one of those two. `unclear`: a refusal that names no cause, maybe a firewall's. `other`: an outage.
     */
    readonly kind: "dead_grant" | "bad_client" | "unauthorized" | "unclear" | "other",
    message: string,
    readonly code?: string,
  ) {
    super(message);
  }
}

const PASSING = /temporar|unavailable|server_error|internal|fatal|rate_?limit|slow_down|timeout|too_many|try_again/;
const BAD_CLIENT = /^(invalid|incorrect|bad|deleted|disabled|unknown)_client/;
const ABOUT_GRANT = /grant|token|_required$|^account_/;
const SAYS_DEAD =
  /(grant|token).{0,40}(invalid|expired|revoked|not.found)|(invalid|expired|revoked|bad).{0,20}(grant|token)/i;

/** Error codes are a few words. Anything else might be a token. */
export function errorCodeOf(given: unknown, secrets: readonly string[] = []): string | undefined {
  const isCode = typeof given === "string" && /^[a-z]{1,16}(_[a-z]{1,16}){0,5}$/.test(given);
  return isCode && !secrets.some((secret) => secret.length > 3 && given.includes(secret)) ? given : undefined;
}

/** Providers have many words for a dead token, and few for an outage. So a code that is not known to pass is final. */
export function refusalOf(status: number, fields: JsonObject, body: string, secrets: string[]): ProviderError {
  // An outage says nothing about the grant, whatever its body claims.
  if (status >= 500 || status === 429 || status === 408) {
    return new ProviderError("other", `it answered with status ${status}`);
  }
  const code = errorCodeOf(isJsonObject(fields.error) ? fields.error.code : fields.error, secrets);
  const message = `it answered ${code ? `"${code}"` : status < 300 ? "with an error" : `with status ${status}`}`;
  const is = (kind: ProviderError["kind"]) => new ProviderError(kind, message, code);
  if (code && PASSING.test(code)) return is("other");
  if (code && BAD_CLIENT.test(code)) return is("bad_client");
  if (code && ABOUT_GRANT.test(code)) return is("dead_grant");
  if (status === 401) return is("unauthorized");
  const isPage = body.trimStart().startsWith("<");
  return is(code || (!isPage && SAYS_DEAD.test(body.slice(0, 2000))) ? "dead_grant" : "unclear");
}
