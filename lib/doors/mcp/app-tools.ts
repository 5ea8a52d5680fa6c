import { oncePer } from "@/lib/config/snapshot";
import { groupBy } from "@/lib/contracts/group-by";
import type { Catalog, CatalogTool } from "@/lib/gateway/types";
import { forAppsOnly, isToolFor, pagesOf, withPages } from "@/lib/gateway/wire/apps";
import { APPS } from "@/lib/gateway/wire/capabilities";
import { RpcError } from "@/lib/gateway/wire/json-rpc";
import { RPC } from "@/lib/gateway/wire/revisions";
import type { Client } from "./client";
import { noteOpened, serversWithApps, soleOpened } from "./opened-apps";
import type { EndpointParts } from "./parts";
import { pageUri } from "./resource-claims";

/** A tool under one of its names. */
export type Entry = Pick<CatalogTool, "name" | "definition">;

/**
 * The tools of servers with apps, by the name that an app calls. Withheld ones count, or an app's call to one would
 * reach another server's. A name that any tool has as its full name is left to that tool.
 */
const byOwnName = oncePer((catalog: Catalog) => {
  const servers = serversWithApps(catalog);
  const tools = catalog.all.filter(({ toolkit }) => servers.has(toolkit));
  const taken = new Set(catalog.all.map(({ name }) => name));
  return groupBy(
    tools.filter(({ upstreamName }) => !taken.has(upstreamName)),
    ({ upstreamName }) => upstreamName,
  );
});

const appsAmong = (visible: readonly CatalogTool[]) =>
  new Set(visible.filter(({ definition }) => pagesOf(definition).length > 0).map(({ toolkit }) => toolkit));

const entriesOf = oncePer((catalog: Catalog) =>
  oncePer((tool: CatalogTool): { full: Entry; own: Entry } => {
    const definition = withPages(tool.definition, (uri) => pageUri(catalog, tool.toolkit, uri));
    return {
      full: definition === tool.definition ? tool : { name: tool.name, definition },
      own: { name: tool.upstreamName, definition: forAppsOnly(definition) },
    };
  }),
);

/** Stands for the tools of several servers, so it promises nothing about any. */
const sharedEntry = (name: string): Entry => ({ name, definition: forAppsOnly({ inputSchema: { type: "object" } }) });

/**
 * What a client is listed. One that shows apps may refuse an app's call to a name that it was not listed, so it also
 * gets those names, marked to be kept from its model. Any other would show every tool to its model.
 */
export function listedTo(client: Client, catalog: Catalog, visible: readonly CatalogTool[]): [CatalogTool, Entry][] {
  const showsApps = client.abilities & APPS;
  const shown = showsApps ? visible : visible.filter(({ definition }) => isToolFor("model", definition));
  const apps = appsAmong(visible);
  const listed = shown.map((tool): [CatalogTool, Entry] => [
    tool,
    apps.has(tool.toolkit) ? entriesOf(catalog)(tool).full : tool,
  ]);
  if (!showsApps) return listed;
  const callable = visible.filter(
    ({ toolkit, upstreamName, definition }) =>
      apps.has(toolkit) && isToolFor("app", definition) && byOwnName(catalog).has(upstreamName),
  );
  for (const [name, [tool, ...others]] of groupBy(callable, ({ upstreamName }) => upstreamName))
    if (tool) listed.push([tool, others.length > 0 ? sharedEntry(name) : entriesOf(catalog)(tool).own]);
  return listed;
}

/** The full name of the tool that a call means, and a note of the app that the call opens. */
export async function toolMeant(parts: EndpointParts, client: Client, name: string): Promise<string> {
  const catalog = parts.upstreams.catalog();
  const tool = catalog.offered.get(name);
  // Before the call, because a client shows the page while the tool runs.
  if (tool && pagesOf(tool.definition).length > 0) await noteOpened(parts, client, "called", tool.toolkit);
  const namesakes = byOwnName(catalog).get(name);
  if (!namesakes) return name;

  const visible = await parts.gateway.visibleTools(client.origin);
  const apps = appsAmong(visible);
  const servers = namesakes.map(({ toolkit }) => toolkit).filter((server) => apps.has(server));
  const server = servers.length > 1 ? await soleOpened(parts, client, servers) : servers[0];
  const meant = namesakes.find(({ toolkit }) => toolkit === server);
  if (meant) return isToolFor("app", meant.definition) ? meant.name : name;
  const names = visible.flatMap((each) => (each.upstreamName === name && apps.has(each.toolkit) ? each.name : []));
  if (names.length === 0) return name;
  throw new RpcError(RPC.invalidParams, `Several servers' apps have a tool "${name}". Call ${names.join(" or ")}`);
}
