import type { JsonObject } from "@/lib/contracts/json";
import type { ClientAuthMethod } from "@/lib/contracts/gateway/oauth-providers";
import { randomToken, sha256 } from "@/lib/platform/crypto";
import { sendRequest, type OutboundError, type OutboundRequest } from "@/lib/platform/outbound";
import { VERSION } from "@/lib/platform/package-info";
import type { Provider } from "./provider";
import { ProviderError } from "./refusals";
import { claimsOf, readFields, readTokenReply, type TokenReply } from "./token-reply";
import { trustOf } from "./trust";

export const PROVIDER_LIMITS = { timeoutMs: 10_000, maxBytes: 256 * 1024 };
const MAX_USER_INFO_BYTES = 32 * 1024;

/** For providers whose settings name no method: the one that worked. */
const acceptedMethods = new WeakMap<Provider, ClientAuthMethod>();

async function send(provider: Provider, url: string, request: Pick<OutboundRequest, "method" | "headers" | "body">) {
  const headers = { accept: "application/json", "user-agent": `Gatehouse/${VERSION}`, ...request.headers };
  try {
    return await sendRequest({
      ...PROVIDER_LIMITS,
      ...request,
      url,
      headers,
      via: trustOf(provider.spec.discovered, url),
    });
  } catch (error) {
    // The messages of other failures can quote what the provider sent.
    const { kind, message } = error as OutboundError;
    const isOwnWords =
      kind === "timeout" || kind === "too_large" || (kind === "forbidden" && !/^Redirected/.test(message));
    throw new ProviderError("other", `it could not be reached${isOwnWords ? ` (${message})` : ""}`);
  }
}

function basicHeader({ spec }: Provider): string {
  const pair = [spec.client_id, spec.client_secret ?? ""].map(encodeURIComponent).join(":");
  return `Basic ${Buffer.from(pair).toString("base64")}`;
}

function postForm(provider: Provider, url: string, fields: Record<string, string>, method?: ClientAuthMethod) {
  const { client_id, client_secret } = provider.spec;
  const form = new URLSearchParams(fields);
  const headers: Record<string, string> = { "content-type": "application/x-www-form-urlencoded" };
  if (method === "client_secret_basic") headers.authorization = basicHeader(provider);
  else if (method) form.set("client_id", client_id);
  if (method === "client_secret_post" && client_secret) form.set("client_secret", client_secret);
  return send(provider, url, { method: "POST", headers, body: form.toString() });
}

function methodsOf(provider: Provider): ClientAuthMethod[] {
  const known = provider.authMethod ?? acceptedMethods.get(provider);
  if (known) return [known];
  return provider.spec.client_secret ? ["client_secret_post", "client_secret_basic"] : ["none"];
}

/** `secret` is the code or the refresh token among the fields. */
async function requestTokens(provider: Provider, fields: Record<string, string>, secret = ""): Promise<TokenReply> {
  const secrets = [secret, provider.spec.client_secret ?? ""].filter(Boolean);
  let refusal: unknown;
  for (const method of methodsOf(provider)) {
    const reply = await postForm(provider, provider.token, { ...provider.tokenParams, ...fields }, method);
    try {
      const tokens = readTokenReply(reply, secrets);
      acceptedMethods.set(provider, method);
      return tokens;
    } catch (error) {
      const { kind, code } = error as ProviderError;
      // A provider that reads only the body finds no client in the second try, which says nothing new.
      if (!refusal || code !== "invalid_request") refusal = error;
      if (kind !== "bad_client" && kind !== "unauthorized") break;
    }
  }
  throw refusal;
}

/** What ties the authorization request to the exchange of its code. */
export interface Proof {
  readonly redirectUri: string;
  readonly state: string;
  readonly verifier?: string;
  /** Set when it is not the configured client that asks. */
  readonly clientId?: string;
}

export function authorizationUrl(provider: Provider, scopes: readonly string[], proof: Proof): string {
  const url = new URL(provider.authorization);
  const params = {
    ...provider.authorizationParams,
    response_type: "code",
    client_id: proof.clientId ?? provider.spec.client_id,
    redirect_uri: proof.redirectUri,
    state: proof.state,
    ...(scopes.length > 0 && { [provider.scopeParam]: scopes.join(provider.scopeSeparator) }),
    ...(proof.verifier && { code_challenge: sha256(proof.verifier), code_challenge_method: "S256" }),
  };
  for (const [name, value] of Object.entries(params)) url.searchParams.set(name, value);
  return url.href;
}

export function exchangeCode(provider: Provider, code: string, { redirectUri, verifier }: Proof): Promise<TokenReply> {
  const fields = { grant_type: "authorization_code", code, redirect_uri: redirectUri };
  return requestTokens(provider, verifier ? { ...fields, code_verifier: verifier } : fields, code);
}

export function refreshTokens(provider: Provider, refreshToken: string): Promise<TokenReply> {
  return requestTokens(provider, { grant_type: "refresh_token", refresh_token: refreshToken }, refreshToken);
}

export function requestOwnToken(provider: Provider, scopes: readonly string[]): Promise<TokenReply> {
  const fields = { grant_type: "client_credentials" };
  return requestTokens(provider, scopes.length > 0 ? { ...fields, scope: scopes.join(" ") } : fields);
}

/** Offers a code that was never issued. A provider judges the client before it looks at the code. */
export function isClientRefused(provider: Provider, redirectUri: string): Promise<boolean> {
  return exchangeCode(provider, randomToken(), { redirectUri, state: "", verifier: randomToken() }).then(
    () => false,
    ({ kind, code }: ProviderError) =>
      kind === "bad_client" || (kind === "unauthorized" && code === "unauthorized_client"),
  );
}

/** From the provider's endpoint, else from the ID token. Never rejects: a connection works without. */
export async function fetchUserInfo(provider: Provider, tokens: TokenReply): Promise<JsonObject | undefined> {
  const headers = { authorization: `Bearer ${tokens.accessToken}` };
  const reply = provider.userInfo ? await send(provider, provider.userInfo, { headers }).catch(() => {}) : undefined;
  const isUsable = reply?.status === 200 && reply.body.length <= MAX_USER_INFO_BYTES;
  const info = isUsable && reply.body.toString().trim().startsWith("{") ? readFields(reply.body) : undefined;
  return info && !info.error ? info : claimsOf(tokens.idToken);
}

/** Resolves to false when it is worth trying again. */
export async function revokeToken(
  provider: Provider,
  token: string,
  hint: "access_token" | "refresh_token",
): Promise<boolean> {
  const { revocation, revocationStyle, spec } = provider;
  const isSettled = ({ status }: { status: number }) => status < 500 && status !== 429;
  try {
    if (!revocation || (revocationStyle === "github" && hint === "refresh_token")) return true;
    if (revocationStyle === "token_only") return isSettled(await postForm(provider, revocation, { token }));
    if (revocationStyle === "github") {
      const headers = { authorization: basicHeader(provider), "content-type": "application/json" };
      const url = `${revocation}/${encodeURIComponent(spec.client_id)}/token`;
      const body = JSON.stringify({ access_token: token });
      return isSettled(await send(provider, url, { method: "DELETE", headers, body }));
    }
    for (const method of methodsOf(provider)) {
      const reply = await postForm(provider, revocation, { token, token_type_hint: hint }, method);
      if (reply.status !== 401) return isSettled(reply);
    }
    return false;
  } catch {
    return false;
  }
}
