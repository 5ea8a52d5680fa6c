import { generateKeyPairSync } from "node:crypto";
import type { Configuration, KoaContextWithOIDC } from "oidc-provider";
import { AccessDenied, InvalidTarget } from "oidc-provider/lib/helpers/errors.js";
import { Provider } from "oidc-provider/lib/provider.js";
import type { Configured } from "@/lib/config";
import type { Sessions } from "@/lib/identity/sessions";
import { resultPage } from "@/lib/gateway/oauth/result-page";
import { isLoopbackHost } from "@/lib/platform/addresses";
import { log } from "@/lib/platform/log";
import type { AccessTokens } from "./access-tokens";
import { createAdapter } from "./adapter";
import { describeRedirect, fetchingPlainClients, MAX_METADATA_BYTES, type Fetch } from "./clients";
import { createGrant, endGrant } from "./grants";
import { ASSERTION_ALGORITHMS, AUTH_METHODS, ENDPOINTS, LIFETIMES, resourceOf, SCOPE } from "./metadata";

export interface ProviderParts extends Configured {
  readonly sessions: Sessions;
  readonly tokens: AccessTokens;
  /** For URLs that clients choose. */
  readonly fetch: Fetch;
}

function showProblem(context: KoaContextWithOIDC, problem: string): void {
  const page = resultPage(400, "This sign-in does not work", `${problem}. Start again from your MCP client.`);
  context.set(page.headers as Record<string, string>);
  context.body = page.body;
}

/** Runs when the browser that began the flow comes back from the consent page. Each consent is a grant of its own. */
async function grantAfterConsent({ config, sessions, settings }: ProviderParts, context: KoaContextWithOIDC) {
  const { result, client, params, provider } = context.oidc;
  const userId = result?.login?.accountId;
  if (!userId || !client) return undefined;
  // Otherwise one person could begin a flow, send its consent page to another, and collect the code.
  if ((await sessions.viewer(context.get("cookie")))?.user !== userId) {
    throw new AccessDenied("The consent was given in another browser");
  }
  const { clientId, clientName: name = null } = client;
  const { destination } = describeRedirect(String(params?.redirect_uri));
  const grant = new provider.Grant({ accountId: userId, clientId });
  grant.jti = await createGrant(config, { userId, clientId, name, destination });
  grant.addResourceScope(resourceOf(settings.baseUrl), SCOPE);
  await grant.save();
  return grant;
}

function features({ settings, tokens }: ProviderParts): Configuration["features"] {
  const resource = resourceOf(settings.baseUrl);
  const off = { enabled: false };
  return {
    devInteractions: off,
    dPoP: off,
    pushedAuthorizationRequests: off,
    rpInitiatedLogout: off,
    userinfo: off,
    registration: { enabled: true, issueRegistrationAccessToken: false },
    clientIdMetadataDocument: { enabled: true, ack: "draft-03" },
    revocation: { enabled: true, allowedPolicy: (_context, client, token) => token.clientId === client.clientId },
    resourceIndicators: {
      enabled: true,
      defaultResource: () => resource,
      getResourceServerInfo(_context, wanted) {
        if (wanted !== resource) throw new InvalidTarget(`The only resource here is ${resource}`);
        return { scope: SCOPE, accessTokenFormat: "jwt", jwt: { sign: { alg: "HS256", key: tokens.key } } };
      },
    },
  };
}

function configuration(parts: ProviderParts): Configuration {
  const { settings, cipher, config } = parts;
  return {
    adapter: (kind: string) => createAdapter(parts, kind),
    features: features(parts),
    routes: ENDPOINTS,
    responseTypes: ["code"],
    pkce: { required: () => true },
    clientAuthMethods: AUTH_METHODS,
    enabledJWA: { clientAuthSigningAlgValues: ASSERTION_ALGORITHMS },
    // The library insists on a key for ID tokens. None is ever issued, so replicas need not share it.
    jwks: { keys: [generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey.export({ format: "jwk" })] },
    clientDefaults: { id_token_signed_response_alg: "ES256" },
    cookies: {
      keys: [cipher.deriveKey("authorization cookies").toString("base64url")],
      names: { session: "gatehouse-oauth", interaction: "gatehouse-consent", resume: "gatehouse-resume" },
    },
    fetch: fetchingPlainClients(parts.fetch),
    fetchResponseBodyLimits: { "client_id metadata document": MAX_METADATA_BYTES },
    interactions: { url: (_context, { uid }) => `${settings.baseUrl}/consent/${uid}` },
    loadExistingGrant: (context) => grantAfterConsent(parts, context),
    async findAccount(_context, sub) {
      const isActive = (await config.refresh()).users.get(sub)?.status === "active";
      return isActive ? { accountId: sub, claims: () => ({ sub }) } : undefined;
    },
    extraTokenClaims: (_context, token) => ({ grant_id: "grantId" in token ? token.grantId : undefined }),
    issueRefreshToken: () => true,
    rotateRefreshToken: true,
    expiresWithSession: () => false,
    revokeGrantPolicy: () => true,
    ttl: {
      Interaction: LIFETIMES.consent,
      Session: LIFETIMES.code,
      AuthorizationCode: LIFETIMES.code,
      AccessToken: LIFETIMES.accessToken,
      RefreshToken: LIFETIMES.refreshToken,
      Grant: LIFETIMES.grant,
    },
    renderError: (context, out, error) =>
      showProblem(
        context,
        error.name === "SessionNotFound"
          ? "The request has expired, or began in another browser"
          : `The request was refused: ${out.error_description ?? out.error}`,
      ),
  };
}

/** Anyone can register any redirect URL, so a refusal sent there before a person has seen it is an open redirect. */
function keepRefusalHere(context: KoaContextWithOIDC): void {
  const target = URL.parse(context.response.get("location") ?? "");
  if (!target || context.oidc?.entities.Interaction || (target.protocol === "http:" && isLoopbackHost(target.hostname)))
    return;
  context.remove("location");
  context.status = 400;
  const reply = new URLSearchParams(target.hash.slice(1) || target.search);
  showProblem(context, `The request was refused: ${reply.get("error_description") ?? reply.get("error")}`);
}

/** The library revokes only the tokens that it stores. By now it has authenticated the client. */
async function revokeAccessToken({ tokens, config }: ProviderParts, context: KoaContextWithOIDC): Promise<void> {
  if ((context.body as { error?: string } | undefined)?.error !== "unsupported_token_type") return;
  const claims = await tokens.claimsOf(String(context.oidc.params?.token));
  if (claims && claims.client_id === context.oidc.client?.clientId)
    await endGrant(config, "authorization server", claims.grant_id);
  context.status = 200;
  context.body = {};
}

export function createProvider(parts: ProviderParts): Provider {
  const provider = new Provider(parts.settings.baseUrl, configuration(parts));
  // The only forwarding header that it sees is the one that `plainRequest` writes.
  provider.proxy = true;
  provider.use(async (context: KoaContextWithOIDC, next) => {
    await next();
    if (context.path === ENDPOINTS.authorization) keepRefusalHere(context);
    if (context.path === ENDPOINTS.revocation) await revokeAccessToken(parts, context);
  });
  provider.on("server_error", (_context, error) => log.error({ err: error }, "a client's sign-in failed"));
  provider.onerror = (error: unknown) => log.warn({ err: error }, "a client's sign-in was not answered");
  return provider;
}
