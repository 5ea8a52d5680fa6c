import type { Author } from "@/lib/config/author";
import type { Snapshot } from "@/lib/config/snapshot";
import { GatehouseError, invalid } from "@/lib/contracts/errors";
import { parseJson, stringifyJson } from "@/lib/contracts/json";
import type { DiscoveryRequest } from "@/lib/contracts/gateway/oauth-providers";
import type { Server, ToolAuth } from "@/lib/contracts/gateway/servers";
import type { Configured } from "@/lib/config";
import { discoverAuthorization } from "./discovery";

/** The provider that an earlier discovery made for this server alone, or else a free id. */
function providerIdFor({ oauth_providers: providers, servers }: Snapshot, server: Server): string {
  const current = server.auth?.provider ?? "";
  const isShared = [...servers.values()].some(({ name, auth }) => name !== server.name && auth?.provider === current);
  if (providers.get(current)?.discovered && !isShared) return current;
  let id = server.name;
  for (let number = 2; providers.has(id); number++) id = `${server.name.slice(0, 58)}-${number}`;
  return id;
}

/** Makes a provider from a server's own metadata, and has the server use it. */
export async function setUpServer(
  { config, settings }: Configured,
  author: Author,
  name: string,
  given: DiscoveryRequest,
): Promise<ToolAuth> {
  const url = config.current.servers.get(name)?.url;
  if (!url) throw new GatehouseError("not_found", `There is no server "${name}" with a URL`);
  if (given.client_secret && !given.client_id)
    throw invalid([{ path: "client_id", message: "Required with a secret" }]);
  if (given.grant_type === "client_credentials" && !given.client_secret)
    throw invalid([{ path: "client_secret", message: "Required for client_credentials, with the client's id" }]);
  const found = await discoverAuthorization(url, settings.baseUrl, given);

  const auth = { provider: "", scopes: found.scopes };
  await config.change(author, (draft) => {
    const server = draft.get("servers", name);
    if (server?.url !== url)
      throw new GatehouseError("conflict", `Someone else changed the server "${name}" meanwhile`);
    auth.provider = providerIdFor(draft.base, server);
    // Scopes that an admin has narrowed stay so.
    if (server.auth?.provider === auth.provider) auth.scopes = server.auth.scopes;
    // So do the other limits.
    const { projects, step_up } = (server.auth && draft.get("oauth_providers", server.auth.provider)) ?? {};
    const provider = { id: auth.provider, ...found.provider, projects, step_up };
    draft.submit("oauth_providers", parseJson(stringifyJson(provider)));
    draft.put("servers", { ...server, auth });
  });
  return auth;
}
