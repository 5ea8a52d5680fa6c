import { generateKeyPairSync } from "node:crypto";
import { text } from "node:stream/consumers";
import { jwtVerify } from "jose";
import Provider from "oidc-provider";
import { listen } from "@/lib/testing/mcp/listen";

export const CLIENT = { client_id: "gatehouse", client_secret: "a client secret/with+odd:characters" };
const SCOPES = ["notes:read", "notes:write"];

const CONSENT_PAGE = `<!doctype html><html lang="en"><title>Consent</title><link rel="icon" href="data:,">
<form method="post"><label>Account <input name="account"></label>
<button name="answer" value="allow">Allow</button><button name="answer" value="deny">Deny</button></form>`;

export type Authority = Awaited<ReturnType<typeof startAuthority>>;

/** A real OAuth server. It demands PKCE, rotates refresh tokens, and ends a grant whose old one is used again. */
export async function startAuthority(
  redirectUri: string,
  { fetchDocument }: { fetchDocument?: (url: string) => Promise<Response> } = {},
) {
  const refreshes: string[] = [];
  const issued: string[] = [];
  const http = await listen((request, response) =>
    request.url?.startsWith("/interaction/") ? interact(request, response) : serve(request, response),
  );
  const { privateKey, publicKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const provider = new Provider(http.origin, {
    clients: [
      {
        ...CLIENT,
        redirect_uris: [redirectUri],
        grant_types: ["authorization_code", "refresh_token", "client_credentials"],
      },
    ],
    ...(fetchDocument && { fetch: (url) => fetchDocument(String(url)) }),
    clientDefaults: { id_token_signed_response_alg: "ES256" },
    jwks: { keys: [privateKey.export({ format: "jwk" })] },
    cookies: { keys: ["cookie key"] },
    scopes: ["openid", "offline_access", ...SCOPES],
    claims: { openid: ["sub", "email"] },
    pkce: { required: () => true },
    issueRefreshToken: () => true,
    rotateRefreshToken: true,
    expiresWithSession: () => false,
    findAccount: (_context, sub) => ({ accountId: sub, claims: () => ({ sub, email: `${sub}@provider.example` }) }),
    ttl: Object.fromEntries(
      ["AccessToken", "ClientCredentials", "Grant", "IdToken", "Interaction", "RefreshToken", "Session"].map((kind) => [
        kind,
        3600,
      ]),
    ),
    features: {
      devInteractions: { enabled: false },
      registration: { enabled: true },
      clientCredentials: { enabled: true },
      clientIdMetadataDocument: { enabled: fetchDocument !== undefined, ack: "draft-03" },
      revocation: { enabled: true, allowedPolicy: () => true },
      resourceIndicators: {
        enabled: true,
        getResourceServerInfo: () => ({
          scope: SCOPES.join(" "),
          accessTokenFormat: "jwt",
          jwt: { sign: { alg: "ES256" } },
        }),
      },
    },
  });
  const serve = provider.callback();
  provider.on("grant.success", ({ oidc, body }) => {
    if (oidc.params.grant_type === "refresh_token") refreshes.push(oidc.params.refresh_token);
    issued.push(body.access_token, body.refresh_token);
  });

  async function interact(request, response) {
    if (request.method === "GET") return response.setHeader("content-type", "text/html").end(CONSENT_PAGE);
    const { params } = await provider.interactionDetails(request, response);
    const form = new URLSearchParams(await text(request));
    if (form.get("answer") === "deny")
      return provider.interactionFinished(request, response, { error: "access_denied" });
    const accountId = form.get("account");
    const grant = new provider.Grant({ accountId, clientId: params.client_id });
    grant.addOIDCScope(params.scope);
    if (params.resource) grant.addResourceScope(params.resource, params.scope);
    if (form.has("withhold")) grant.rejectOIDCScope(form.get("withhold"));
    await provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  }

  return {
    ...http,
    refreshes,
    /** Every token given out. */
    issued,
    /** An item for `oauth_providers`. */
    spec: (id: string) => ({
      id,
      ...CLIENT,
      oauth2: {
        authorization_request: { endpoint: `${http.origin}/auth`, params: { scope: "openid" } },
        token_request: { endpoint: `${http.origin}/token` },
        user_info: { endpoint: `${http.origin}/me` },
        revocation: { endpoint: `${http.origin}/token/revocation` },
        issuer: http.origin,
      },
    }),
    /** Whose a valid Authorization header is. */
    async holderOf(header = "", audience?: string) {
      const token = header.replace("Bearer ", "");
      if (!audience) return (await provider.AccessToken.find(token))?.accountId;
      return jwtVerify(token, publicKey, { audience }).then(
        ({ payload }) => payload.sub,
        () => undefined,
      );
    },
    async invalidate(token: string) {
      await (await provider.AccessToken.find(token))?.destroy();
      await (await provider.RefreshToken.find(token))?.destroy();
    },
    /** Answers the consent page as a browser would, and gives the URL that it is sent back to. */
    async consent(url: string, form: Record<string, string>) {
      const cookies = new Map<string, string>();
      while (url.startsWith(http.origin)) {
        const post = url.includes("/interaction/") ? { method: "POST", body: new URLSearchParams(form) } : {};
        const headers = { cookie: [...cookies.values()].join("; ") };
        const response = await fetch(url, { ...post, headers, redirect: "manual" });
        for (const cookie of response.headers.getSetCookie()) cookies.set(cookie.split("=")[0], cookie.split(";")[0]);
        const body = await response.text();
        if (!response.headers.has("location")) throw new Error(`The provider answered ${response.status}: ${body}`);
        url = new URL(response.headers.get("location"), url).href;
      }
      return url;
    },
  };
}
