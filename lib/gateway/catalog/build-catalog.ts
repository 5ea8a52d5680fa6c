import { oncePer } from "@/lib/config/snapshot";
import { groupBy } from "@/lib/contracts/group-by";
import type { Server } from "@/lib/contracts/gateway/servers";
import type { Catalog, CatalogPrompt, CatalogTool, Offering } from "@/lib/gateway/types";
import { isPage, pagesOf } from "@/lib/gateway/wire/apps";
import { offeredInstructions } from "./instructions";
import type { Listing } from "./listing";
import { prefixed, serverTools } from "./server-tools";
import { sessionToolsOf, type Source } from "./session-catalog";

export interface BuiltCatalog {
  readonly catalog: Catalog;
  /** By server name. */
  readonly warnings: ReadonlyMap<string, readonly string[]>;
}

/** A tool stays the same object while its server's settings and listing do, so that work cached on it is kept. */
const toolsOf = oncePer((server: Server) => oncePer((listing: Listing) => serverTools(server, listing)));

interface Entry {
  readonly name: string;
  readonly upstreamName: string;
  readonly server: Server;
}
const MAX_RIVALS_NAMED = 3;

/** Says, for each entry whose name another has too, which others those are. */
function collisionsAmong<Item extends Entry>(entries: readonly Item[]): Map<Item, string> {
  const byName = groupBy(entries, ({ name }) => name);
  const collisions = new Map<Item, string>();
  for (const [name, group] of byName) {
    for (const entry of group.length > 1 ? group : []) {
      const rivals = group.slice(0, MAX_RIVALS_NAMED + 1).filter((other) => other !== entry);
      const named = rivals.map((rival) => `"${rival.upstreamName}" of ${rival.server.name}`).join(", ");
      collisions.set(entry, `The name "${name}" collides with ${named}`);
    }
  }
  return collisions;
}

export function buildCatalog(given: readonly Source[]): BuiltCatalog {
  const sources = given.toSorted((one, other) => (one.server.name < other.server.name ? -1 : 1));
  const warnings = new Map(sources.map(({ server, listing }) => [server.name, [...toolsOf(server)(listing).warnings]]));
  const warnOf = (kind: string, collisions: Map<Entry, string>) => {
    for (const [{ server }, problem] of collisions)
      warnings.get(server.name)?.push(`${problem}, so the ${kind} is withheld`);
    return collisions;
  };

  const own = sources.flatMap(({ server, listing }) => toolsOf(server)(listing).tools);
  const isForAll = (tool: CatalogTool) => tool.enabled && !tool.isOfSession;
  const colliding = warnOf("tool", collisionsAmong(own.filter(isForAll)));
  const all = own.map((tool) => (colliding.has(tool) ? { ...tool, problem: colliding.get(tool) ?? null } : tool));
  const byServer = new Map(sources.map(({ server }) => [server.name, new Map<string, CatalogTool>()]));
  for (const tool of all) byServer.get(tool.toolkit)?.set(tool.upstreamName, tool);

  const prompts = sources.flatMap(({ server, listing }) =>
    listing.prompts.map((definition): CatalogPrompt => {
      return { name: prefixed(server, definition.name), upstreamName: definition.name, server, definition };
    }),
  );
  const collidingPrompts = warnOf("prompt", collisionsAmong(prompts));
  const resources = sources.flatMap(({ server, listing }) =>
    listing.resources
      .filter(({ uri }) => !isPage(uri))
      .map(({ uri }) => ({ name: String(uri), upstreamName: String(uri), server })),
  );
  for (const [{ server }, problem] of collisionsAmong(resources)) {
    warnings.get(server.name)?.push(`${problem}, so the resource is withheld from those who may use both servers`);
  }

  const catalog: Catalog = {
    all,
    offered: new Map(all.filter((tool) => isForAll(tool) && !tool.problem).map((tool) => [tool.name, tool])),
    sessionTools: sessionToolsOf(sources, new Set(all.filter(isForAll).map(({ name }) => name))),
    find: (server, upstreamName) => byServer.get(server)?.get(upstreamName),
    prompts: new Map(prompts.filter((prompt) => !collidingPrompts.has(prompt)).map((prompt) => [prompt.name, prompt])),
    offerings: new Map(sources.map((source) => [source.server.name, offeringOf(source)])),
  };
  return { catalog, warnings };
}

function offeringOf({ server, listing }: Source): Offering {
  const { capabilities, resources, templates, tools } = listing;
  const pages = [...new Set(tools.flatMap(pagesOf))];
  return { server, capabilities, resources, templates, pages, ...offeredInstructions(server, listing) };
}

/** The servers that have resources or prompts. */
export function readableOfferings({ offerings }: Catalog): Offering[] {
  return [...offerings.values()].filter(({ capabilities }) => capabilities.resources || capabilities.prompts);
}
