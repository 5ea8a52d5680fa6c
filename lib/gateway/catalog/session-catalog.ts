import { oncePer } from "@/lib/config/snapshot";
import { groupBy } from "@/lib/contracts/group-by";
import type { Server } from "@/lib/contracts/gateway/servers";
import type { Catalog, CatalogTool } from "@/lib/gateway/types";
import type { Listing, Named } from "./listing";
import { asSeenInSession } from "./pins";
import { serverTools } from "./server-tools";

export interface Source {
  readonly server: Server;
  readonly listing: Listing;
  /** By user: the tools that their own sessions have added. */
  readonly added?: ReadonlyMap<string, readonly Named[]>;
}

const toolsOf = oncePer((server: Server) =>
  oncePer((listing: Listing) =>
    oncePer((added: readonly Named[]) => serverTools(server, asSeenInSession(listing, added)).tools),
  ),
);

/** A session's tool gives way to any that is `taken`, so that one user cannot have a tool withheld from the others. */
export function sessionToolsOf(sources: readonly Source[], taken: ReadonlySet<string>): Catalog["sessionTools"] {
  const all = sources.flatMap(({ server, listing, added = [] }) =>
    [...added].flatMap(([user, named]) => toolsOf(server)(listing)(named).map((tool) => ({ user, tool }))),
  );
  const offeredOf = (own: CatalogTool[]) => {
    const byName = groupBy(own, ({ name }) => name);
    const isOffered = ({ name, problem }: CatalogTool) =>
      !problem && !taken.has(name) && byName.get(name)?.length === 1;
    return new Map(own.filter(isOffered).map((tool) => [tool.name, tool]));
  };
  const enabled = all.filter(({ tool }) => tool.enabled);
  const byUser = groupBy(enabled, ({ user }) => user);
  return new Map([...byUser].map(([user, own]) => [user, offeredOf(own.map(({ tool }) => tool))]));
}
