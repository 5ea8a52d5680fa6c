import dns from "node:dns/promises";
import {
  checkResourceAllowed,
  discoverOAuthProtectedResourceMetadata,
  extractWWWAuthenticateParams,
} from "@modelcontextprotocol/client";
import { GatehouseError, messageOf } from "@/lib/contracts/errors";
import {
  CLIENT_METADATA_PATH,
  type DiscoveryRequest,
  type OAuthProvider,
} from "@/lib/contracts/gateway/oauth-providers";
import { addressProblem } from "@/lib/platform/addresses";
import { mayBePrivate } from "@/lib/platform/connector";
import { boundedFetch } from "@/lib/platform/outbound";
import { checkEndpoint, fetchFor, readMetadata, type Metadata, type Source } from "./metadata";
import { PROVIDER_LIMITS } from "./provider-client";
import { register } from "./registration";
import { splitScopes } from "./scopes";
import { bareHost } from "./trust";

interface Discovered {
  readonly provider: Omit<OAuthProvider, "id">;
  readonly scopes: string[];
}

/** Reads an MCP server's authorization metadata, and finds Gatehouse a client there unless one is given. */
export async function discoverAuthorization(url: string, baseUrl: string, given: DiscoveryRequest) {
  try {
    return await discover(url, baseUrl, given);
  } catch (error) {
    throw new GatehouseError("upstream_failed", `Authorization could not be set up: ${messageOf(error).slice(0, 400)}`);
  }
}

async function discover(url: string, baseUrl: string, given: DiscoveryRequest): Promise<Discovered> {
  const source = { server_url: url, private_host: await mayBePrivate(new URL(url)) };
  const challenge = await challengeOf(url);
  const resource = await discoverOAuthProtectedResourceMetadata(url, challenge, fetchFor(source)).catch(
    (error: unknown) => {
      if (challenge.resourceMetadataUrl) throw error;
    },
  );
  if (resource && !checkResourceAllowed({ requestedResource: url, configuredResource: resource.resource })) {
    throw new Error(`its metadata describes another resource, ${resource.resource}`);
  }
  // A server of revision 2025-03-26 has no resource metadata, and is its own authorization server.
  const metadata = await readMetadata(source, resource?.authorization_servers?.[0] ?? new URL(url).origin);
  const { authorization_endpoint, token_endpoint, revocation_endpoint } = metadata;
  const scopes = splitScopes(challenge.scope ?? resource?.scopes_supported);
  const params: Record<string, string> = resource ? { resource: resource.resource } : {};
  checkEndpoint(source, token_endpoint);

  const { grant_type, client_id = "", client_secret } = given;
  if (grant_type === "client_credentials") {
    if (metadata.grant_types_supported?.includes(grant_type) === false) {
      throw new Error("its authorization server does not support client_credentials");
    }
    const oauth2 = { token_request: { endpoint: token_endpoint, params }, issuer: metadata.issuer };
    const discovered = { ...source, registered: false as const };
    return { provider: { grant_type, client_id, client_secret, oauth2, discovered }, scopes };
  }

  if (!metadata.code_challenge_methods_supported?.includes("S256")) {
    throw new Error("its authorization server does not support PKCE with S256");
  }
  for (const endpoint of [authorization_endpoint, revocation_endpoint ?? []].flat()) checkEndpoint(source, endpoint);
  const offline = metadata.scopes_supported?.includes("offline_access");
  // Some servers allow a client only the scopes that it registered, so those of a later step-up are named too.
  const possible = [...scopes, ...(resource?.scopes_supported ?? []), ...(offline ? ["offline_access"] : [])];
  const { auth_method, registered, ...client } = await clientAt(source, metadata, baseUrl, given, possible);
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
  return { provider: { ...client, oauth2, discovered: { ...source, registered } }, scopes };
}

/** In the specification's order: a client that is given, a metadata document, a registration. */
async function clientAt(
  source: Source,
  metadata: Metadata,
  baseUrl: string,
  given: DiscoveryRequest,
  scopes: string[],
) {
  const { client_secret } = given;
  const client_id =
    given.client_id ?? ((await takesDocument(source, metadata, baseUrl, given)) && baseUrl + CLIENT_METADATA_PATH);
  if (client_id) {
    const auth_method = client_secret ? undefined : ("none" as const);
    return { client_id, client_secret, auth_method, registered: false as const };
  }
  const made = await register(source, metadata, { baseUrl, scopes, isScopeOptional: true });
  const { client_secret: secret, auth_method, ...registered } = made;
  return { client_id: made.client_id, client_secret: secret, auth_method, registered };
}

async function takesDocument(source: Source, metadata: Metadata, baseUrl: string, { registration }: DiscoveryRequest) {
  const problem = !metadata.client_id_metadata_document_supported
    ? "its authorization server takes no client ID metadata documents"
    : !baseUrl.startsWith("https:") && "a client ID metadata document needs a GATEHOUSE_URL that starts with https://";
  if (registration === "metadata_document") {
    if (problem) throw new Error(problem);
    return true;
  }
  if (problem || registration === "dynamic") return false;
  // A public service cannot fetch the document from a private Gatehouse.
  return !metadata.registration_endpoint || (await isPrivate(source.server_url)) || !(await isPrivate(baseUrl));
}

/** Whether it is known to be. A name that only a proxy can resolve is not. */
async function isPrivate(url: string): Promise<boolean> {
  const addresses = await dns.lookup(bareHost(url), { all: true }).catch(() => undefined);
  return addresses?.every(({ address }) => addressProblem(address, "public")) ?? false;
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
