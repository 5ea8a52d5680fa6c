import { oncePer, type Snapshot } from "@/lib/config/snapshot";
import type { ClientAuthMethod, OAuthProvider } from "@/lib/contracts/gateway/oauth-providers";
import type { Server } from "@/lib/contracts/gateway/servers";
import { sha256 } from "@/lib/platform/crypto";
import { PRESETS, STANDARD_DIALECT, type Dialect } from "./presets";
import { splitScopes } from "./scopes";

type Params = Readonly<Record<string, string>>;

/** A provider's settings laid over its preset. */
export interface Provider extends Dialect {
  readonly spec: OAuthProvider;
  /** Changes when tokens from before would be another client's, or another authority's. */
  readonly client: string;
  /** Gatehouse gets tokens in its own name, and nobody consents. */
  readonly isMachine: boolean;
  readonly authorization: string;
  readonly token: string;
  readonly userInfo: string | undefined;
  readonly revocation: string | undefined;
  readonly authorizationParams: Params;
  readonly tokenParams: Params;
  readonly authMethod: ClientAuthMethod | undefined;
  readonly pkce: boolean;
}

const asText = (params: Record<string, string | number | boolean> = {}): Params =>
  Object.fromEntries(Object.entries(params).map(([name, value]) => [name, String(value)]));

export const providerOf = oncePer((spec: OAuthProvider): Provider => {
  const { provider_id: presetId = "custom", oauth2 = {} } = spec;
  const preset = presetId === "custom" ? undefined : PRESETS[presetId](spec);
  const dialect = { ...STANDARD_DIALECT, ...preset };
  const authorization = oauth2.authorization_request?.endpoint ?? preset?.authorization ?? "";
  const token = oauth2.token_request?.endpoint ?? preset?.token ?? "";
  // Tokens from a self-hosted twin, such as GitHub Enterprise, must not be shown to the public service.
  const home = preset && new URL(token).origin === new URL(preset.token).origin ? preset : undefined;
  const { [dialect.scopeParam]: alwaysAsked, ...params } = asText(oauth2.authorization_request?.params);
  const { grant_type, ...tokenParams } = asText(oauth2.token_request?.params);
  const isMachine = spec.grant_type === "client_credentials";
  return {
    ...dialect,
    spec,
    client: sha256(JSON.stringify([presetId, spec.client_id, isMachine ? null : authorization, token])),
    isMachine,
    // Its scopes are what the server's metadata offers, and nothing tells which of them imply others.
    takesWhatIsGranted: spec.discovered !== undefined,
    authorization,
    token,
    userInfo: oauth2.user_info?.endpoint ?? home?.userInfo,
    revocation: oauth2.revocation?.endpoint ?? home?.revocation,
    authorizationParams: { ...preset?.params, ...params },
    tokenParams,
    baseScopes: [...dialect.baseScopes, ...splitScopes(alwaysAsked)],
    authMethod: oauth2.token_request?.auth_method ?? preset?.authMethod,
    pkce: oauth2.pkce?.enabled ?? preset?.pkce ?? true,
  };
});

/** What a server and its tools ask for. */
export const authsOf = (server: Server) => [server, ...Object.values(server.tools)].flatMap(({ auth }) => auth ?? []);

/** Why calls in this project may not use the provider's connections, if so. */
export function projectProblem(snapshot: Snapshot, providerId: string, project: string): string | undefined {
  if (snapshot.oauth_providers.get(providerId)?.projects?.includes(project) ?? true) return undefined;
  return `The OAuth provider "${providerId}" may not be used in the project "${project}"`;
}

/** Whose tokens, from whom, and for where. */
export interface Binding {
  /** The key of the stored connection. */
  readonly slot: string;
  readonly user: string;
  readonly server: Server;
  readonly provider: Provider;
}

/** Gives the reason instead when the server cannot use the provider. */
export function bind(snapshot: Snapshot, user: string, server: Server, providerId: string): Binding | string {
  const spec = snapshot.oauth_providers.get(providerId);
  const named = `OAuth provider "${providerId}"`;
  if (!spec) return `There is no ${named}`;
  if (spec.enabled === false) return `The ${named} is turned off`;
  if (!server.url) return `The server "${server.name}" has no URL, so it cannot be sent a user's token`;
  if (spec.discovered && spec.discovered.server_url !== server.url) {
    return `The ${named} was discovered for another URL. An admin must discover this server's authorization again`;
  }
  const provider = providerOf(spec);
  return {
    slot: sha256(JSON.stringify([user, server.name, server.url, providerId, provider.client])),
    user,
    server,
    provider,
  };
}
