import type { Settings } from "@/lib/contracts/config/settings";

export const SCOPE = "mcp";
export const GRANT_TYPES = ["authorization_code", "refresh_token"];
export const AUTH_METHODS = ["none", "client_secret_basic", "client_secret_post", "private_key_jwt"] as const;
export const ASSERTION_ALGORITHMS = ["RS256", "PS256", "ES256", "EdDSA"] as const;

export const ENDPOINTS = {
  authorization: "/oauth/authorize",
  token: "/oauth/token",
  registration: "/oauth/register",
  revocation: "/oauth/revoke",
};

const DAY = 86_400;
/** In seconds. */
export const LIFETIMES = {
  consent: 1800,
  code: 120,
  accessToken: 3600,
  refreshToken: 30 * DAY,
  grant: 90 * DAY,
  unusedClient: DAY,
  usedClient: 365 * DAY,
};

export const secondsFromNow = (seconds: number) => new Date(Date.now() + seconds * 1000);

const MCP_PATH = "/api/mcp";
const RESOURCE_DOCUMENT = "/.well-known/oauth-protected-resource";
const SERVER_DOCUMENT = "/.well-known/oauth-authorization-server";

export const resourceOf = (baseUrl: string) => baseUrl + MCP_PATH;

export const challengeOf = (baseUrl: string) =>
  `Bearer resource_metadata="${baseUrl}${RESOURCE_DOCUMENT}${MCP_PATH}", scope="${SCOPE}"`;

/** RFC 9728 and RFC 8414, by path. Clients look for each with and without the endpoint's own path. */
export function metadataDocuments(baseUrl: string, settings: Settings): ReadonlyMap<string, object> {
  const resource = {
    resource: resourceOf(baseUrl),
    resource_name: "Gatehouse",
    authorization_servers: [baseUrl],
    scopes_supported: [SCOPE],
    bearer_methods_supported: ["header"],
  };
  const server = {
    issuer: baseUrl,
    ...Object.fromEntries(Object.entries(ENDPOINTS).map(([name, path]) => [`${name}_endpoint`, baseUrl + path])),
    scopes_supported: [SCOPE],
    response_types_supported: ["code"],
    response_modes_supported: ["query"],
    grant_types_supported: GRANT_TYPES,
    code_challenge_methods_supported: ["S256"],
    token_endpoint_auth_methods_supported: AUTH_METHODS,
    token_endpoint_auth_signing_alg_values_supported: ASSERTION_ALGORITHMS,
    revocation_endpoint_auth_methods_supported: AUTH_METHODS,
    revocation_endpoint_auth_signing_alg_values_supported: ASSERTION_ALGORITHMS,
    authorization_response_iss_parameter_supported: true,
    client_id_metadata_document_supported: settings.advertise_client_metadata_documents,
  };
  return new Map<string, object>([
    [RESOURCE_DOCUMENT, resource],
    [RESOURCE_DOCUMENT + MCP_PATH, resource],
    [SERVER_DOCUMENT, server],
    [SERVER_DOCUMENT + MCP_PATH, server],
  ]);
}
