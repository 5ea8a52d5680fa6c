import dns from "node:dns/promises";
import {
  checkResourceAllowed,
  discoverAuthorizationServerMetadata,
  discoverOAuthProtectedResourceMetadata,
  extractWWWAuthenticateParams,
  registerClient,
} from "@modelcontextprotocol/client";
import { GatehouseError, messageOf } from "@/lib/contracts/errors";
import {
  CLIENT_AUTH_METHODS,
  type ClientAuthMethod,
  type DiscoveryRequest,
  type OAuthProvider,
} from "@/lib/contracts/gateway/oauth-providers";
import { addressProblem } from "@/lib/platform/addresses";
import { boundedFetch } from "@/lib/platform/outbound";
import { PROVIDER_LIMITS } from "./provider-client";
import { splitScopes } from "./scopes";
import { bareHost, endpointProblem, trustOf } from "./trust";

type Source = NonNullable<OAuthProvider["discovered"]>;
type Fetch = ReturnType<typeof boundedFetch>;

/** The members of RFC 8414 and OpenID metadata that are used. */
interface Metadata {
  issuer: string;
  authorization_endpoint: string;
  token_endpoint: string;
  registration_endpoint?: string;
  revocation_endpoint?: string;
  scopes_supported?: string[];
  code_challenge_methods_supported?: string[];
  token_endpoint_auth_methods_supported?: string[];
  authorization_response_iss_parameter_supported?: boolean;
}

interface Discovered {
  readonly provider: Omit<OAuthProvider, "id">;
  readonly scopes: string[];
}

/** Reads an MCP server's authorization metadata, and registers a client unless one is given. */
export async function discoverAuthorization(url: string, redirectUri: string, given: DiscoveryRequest) {
  try {
    return await discover(url, redirectUri, given);
  } catch (error) {
    throw new GatehouseError("upstream_failed", `Authorization could not be set up: ${messageOf(error).slice(0, 400)}`);
  }
}

async function discover(url: string, redirectUri: string, given: DiscoveryRequest): Promise<Discovered> {
  const addresses = await dns.lookup(bareHost(url), { all: true });
  const source = { server_url: url, private_host: addresses.every(({ address }) => addressProblem(address, "public")) };
  const fetchFn = fetchFor(source);

  const challenge = await challengeOf(url);
  const resource = await discoverOAuthProtectedResourceMetadata(url, challenge, fetchFn).catch((error: unknown) => {
    if (challenge.resourceMetadataUrl) throw error;
  });
  if (resource && !checkResourceAllowed({ requestedResource: url, configuredResource: resource.resource })) {
    throw new Error(`its metadata describes another resource, ${resource.resource}`);
  }
  // A server of revision 2025-03-26 has no resource metadata, and is its own authorization server.
  const issuer = resource?.authorization_servers?.[0] ?? new URL(url).origin;
  const metadata = (await discoverAuthorizationServerMetadata(issuer, { fetchFn })) as Metadata | undefined;
  if (!metadata) throw new Error(`${issuer} publishes no authorization metadata. Add its provider by hand`);
  if (!metadata.code_challenge_methods_supported?.includes("S256")) {
    throw new Error("its authorization server does not support PKCE with S256");
  }
  const { authorization_endpoint, token_endpoint, revocation_endpoint } = metadata;
  for (const endpoint of [authorization_endpoint, token_endpoint, revocation_endpoint ?? []].flat())
    check(source, endpoint);

  const scopes = splitScopes(challenge.scope ?? resource?.scopes_supported);
  const offline = metadata.scopes_supported?.includes("offline_access");
  const { auth_method, ...client } = given.client_id
    ? { ...given, client_id: given.client_id, auth_method: given.client_secret ? undefined : ("none" as const) }
    : await register(metadata, redirectUri, fetchFn);
  const params: Record<string, string> = resource ? { resource: resource.resource } : {};
  const oauth2 = {
    authorization_request: {
      endpoint: authorization_endpoint,
      // OpenID providers ignore `offline_access` without the prompt.
      params: offline ? { ...params, scope: "offline_access", prompt: "consent" } : params,
    },
    token_request: { endpoint: token_endpoint, params, auth_method },
    revocation: revocation_endpoint ? { endpoint: revocation_endpoint } : undefined,
    issuer: metadata.issuer,
    require_issuer: metadata.authorization_response_iss_parameter_supported === true,
  };
  return { provider: { ...client, oauth2, discovered: source }, scopes };
}

function check(source: Source, url: string): void {
  const problem = endpointProblem(source, url);
  if (problem) throw new Error(`its metadata points to ${url}. ${problem}`);
}

function fetchFor(source: Source): Fetch {
  return async (input, init) => {
    const url = input instanceof Request ? input.url : String(input);
    check(source, url);
    return boundedFetch({ ...PROVIDER_LIMITS, via: trustOf(source, url) })(input, init);
  };
}

/** What the server says to a request without a token. One that says nothing may still have the well-known document. */
async function challengeOf(url: string): Promise<{ resourceMetadataUrl?: URL; scope?: string }> {
  const asked = boundedFetch({ ...PROVIDER_LIMITS, via: "admin" })(url, {
    method: "POST",
    headers: { "content-type": "application/json", accept: "application/json, text/event-stream" },
    body: JSON.stringify({ jsonrpc: "2.0", id: 0, method: "tools/list" }),
  });
  return asked.then(extractWWWAuthenticateParams, () => ({}));
}

async function register(metadata: Metadata, redirectUri: string, fetchFn: Fetch) {
  if (!metadata.registration_endpoint) {
    throw new Error(`${metadata.issuer} registers no clients by itself. Create one there, and give its client id`);
  }
  const supported = metadata.token_endpoint_auth_methods_supported ?? ["client_secret_basic"];
  const wanted = CLIENT_AUTH_METHODS.find((method) => supported.includes(method));
  const client = await registerClient(metadata.issuer, {
    metadata: { ...metadata, response_types_supported: ["code"] },
    fetchFn,
    clientMetadata: {
      client_name: "Gatehouse",
      redirect_uris: [redirectUri],
      grant_types: ["authorization_code", "refresh_token"],
      response_types: ["code"],
      token_endpoint_auth_method: wanted,
    },
  });
  const assigned = CLIENT_AUTH_METHODS.find((method) => method === client.token_endpoint_auth_method);
  const auth_method: ClientAuthMethod | undefined = client.client_secret ? (assigned ?? wanted) : "none";
  return { client_id: client.client_id, client_secret: client.client_secret, auth_method };
}
