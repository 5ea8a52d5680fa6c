import { randomToken, sha256 } from "@/lib/platform/crypto";
import { signedIn } from "@/lib/testing/oauth/browser";

export const REDIRECT = "http://127.0.0.1:7777/callback";

/** What an MCP client keeps about its sign-in, for either generation of the SDK. */
export function memoryProvider(redirectUrl: string) {
  const kept: Record<string, unknown> = {};
  const save = (name: string) => (value: unknown) => void (kept[name] = value);
  return {
    kept,
    redirectUrl,
    clientMetadata: { client_name: "Test client", redirect_uris: [redirectUrl], token_endpoint_auth_method: "none" },
    clientInformation: () => kept.client,
    saveClientInformation: save("client"),
    tokens: () => kept.tokens,
    saveTokens: save("tokens"),
    codeVerifier: () => kept.verifier,
    saveCodeVerifier: save("verifier"),
    discoveryState: () => kept.discovery,
    saveDiscoveryState: save("discovery"),
    redirectToAuthorization: save("url"),
  };
}

/** A client and a browser that go through the flow by hand. Each request goes to the next of `origins`. */
export function manualFlow(gatehouse, origins = [gatehouse.url]) {
  let turn = 0;
  async function send(url: string, init = {}) {
    const { pathname, search } = new URL(url, gatehouse.url);
    const response = await fetch(origins[turn++ % origins.length] + pathname + search, { redirect: "manual", ...init });
    const { status, headers } = response;
    const text = await response.text();
    const body = headers.get("content-type")?.includes("json") ? JSON.parse(text) : undefined;
    return { status, headers, text, body, location: headers.get("location") };
  }
  const post = (path: string, form: object, headers = {}) =>
    send(path, { method: "POST", headers, body: new URLSearchParams(form) });
  const register = (metadata = {}) =>
    send("/oauth/register", {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ redirect_uris: [REDIRECT], token_endpoint_auth_method: "none", ...metadata }),
    });

  async function open(url: string, headers = {}) {
    const reply = await send(url, { headers });
    const cookies = reply.headers.getSetCookie().map((cookie) => cookie.split(";")[0]);
    return { ...reply, cookies, consentPath: `/client-consents/${reply.location?.split("/consent/")[1]}` };
  }

  async function begin(params: object, headers = {}) {
    const verifier = randomToken();
    const pkce = { code_challenge: sha256(verifier), code_challenge_method: "S256" };
    const query = new URLSearchParams({ response_type: "code", redirect_uri: REDIRECT, ...pkce, ...params });
    return { ...(await open(`/oauth/authorize?${query}`, headers)), verifier };
  }

  /** Gives the URL that the browser is sent back to. */
  async function answer({ consentPath, cookies }, user: string, decision = "allow") {
    const browser = await signedIn(gatehouse, user);
    const { url } = await gatehouse.api("POST", consentPath, { decision }, browser);
    return new URL(
      (await send(url, { headers: { cookie: [...cookies, browser.headers.cookie].join("; ") } })).location,
    );
  }

  /** The form with which the client would trade its code. */
  async function consent(user: string, params = {}) {
    const client_id = params.client_id ?? (await register()).body.client_id;
    const begun = await begin({ client_id, ...params });
    const code = (await answer(begun, user)).searchParams.get("code");
    const redirect_uri = params.redirect_uri ?? REDIRECT;
    return { grant_type: "authorization_code", client_id, redirect_uri, code, code_verifier: begun.verifier };
  }

  async function signIn(user: string, params = {}) {
    const form = await consent(user, params);
    const { status, text, body } = await post("/oauth/token", form);
    if (status !== 200) throw new Error(text);
    return { ...body, client_id: form.client_id };
  }

  const refresh = ({ client_id, refresh_token }, more = {}) =>
    post("/oauth/token", { grant_type: "refresh_token", client_id, refresh_token, ...more });

  return { send, post, register, open, begin, answer, consent, signIn, refresh };
}
