import { registerClient, RegistrationRejectedError } from "@modelcontextprotocol/client";
import {
  CLIENT_AUTH_METHODS,
  CLIENT_METADATA_PATH,
  OAUTH_CALLBACK_PATH,
  type ClientAuthMethod,
  type Registered,
} from "@/lib/contracts/gateway/oauth-providers";
import { isLoopbackHost } from "@/lib/platform/addresses";
import { fetchFor, type Metadata, type Source } from "./metadata";
import { splitScopes } from "./scopes";

export interface Registration extends Registered {
  readonly client_secret?: string;
  readonly auth_method?: ClientAuthMethod;
}

function ownMetadata(baseUrl: string) {
  return {
    client_name: "Gatehouse",
    // OpenID providers refuse a web application's redirect to loopback.
    application_type: isLoopbackHost(new URL(baseUrl).hostname) ? "native" : "web",
    redirect_uris: [baseUrl + OAUTH_CALLBACK_PATH],
    grant_types: ["authorization_code", "refresh_token"],
    response_types: ["code"],
  };
}

/** What an authorization server reads in place of a registration. Its URL is the client's id. */
export const clientMetadataDocument = (baseUrl: string) => ({
  ...ownMetadata(baseUrl),
  client_id: baseUrl + CLIENT_METADATA_PATH,
  client_uri: baseUrl,
  token_endpoint_auth_method: "none",
});

const timeOf = (ms: number) => new Date(ms).toJSON() ?? undefined;

/** Registers a client (RFC 7591). With `isScopeOptional`, a registration that is refused is tried without `scopes`. */
export async function register(
  source: Source,
  metadata: Metadata,
  wish: { baseUrl: string; scopes: readonly string[]; isScopeOptional: boolean },
): Promise<Registration> {
  if (!metadata.registration_endpoint) {
    throw new Error(`${metadata.issuer} registers no clients by itself. Create one there, and give its client id`);
  }
  const supported = metadata.token_endpoint_auth_methods_supported ?? ["client_secret_basic"];
  const wanted = CLIENT_AUTH_METHODS.find((method) => supported.includes(method));
  const scopes = splitScopes(wish.scopes);
  const send = (scope?: string) =>
    registerClient(metadata.issuer, {
      metadata: { ...metadata, response_types_supported: ["code"] },
      fetchFn: fetchFor(source),
      clientMetadata: { ...ownMetadata(wish.baseUrl), token_endpoint_auth_method: wanted },
      scope,
    });
  let named = scopes.length > 0;
  const client = await send(named ? scopes.join(" ") : undefined).catch((error: unknown) => {
    // Some take only their own scopes here, and not those of a resource.
    const isRefused = error instanceof RegistrationRejectedError && error.status === 400;
    if (!isRefused || !named || !wish.isScopeOptional) throw error;
    named = false;
    return send();
  });
  const { client_id, client_secret, client_secret_expires_at: expiry } = client;
  const assigned = CLIENT_AUTH_METHODS.find((method) => method === client.token_endpoint_auth_method);
  return {
    client_id,
    client_secret,
    auth_method: client_secret ? (assigned ?? wanted) : "none",
    scopes: client.scope ? splitScopes([client.scope, ...(named ? scopes : [])]) : undefined,
    issued_at: new Date().toISOString(),
    secret_expires_at: client_secret && expiry ? timeOf(expiry * 1000) : undefined,
  };
}
