import { readableOfferings } from "@/lib/gateway/catalog/build-catalog";
import type { Offering, Origin } from "@/lib/gateway/types";
import { isPage } from "@/lib/gateway/wire/apps";
import { objectOrEmpty } from "@/lib/gateway/wire/json-rpc";
import { giversOf } from "./givers";
import type { EndpointParts } from "./parts";
import { claimants, ownerOf, resourceOfferings, unqualified } from "./resource-claims";
import { keyFor } from "./sessions";

export const MAX_URI_LENGTH = 8192;

type Parts = Pick<EndpointParts, "gateway" | "upstreams" | "database">;

/** Where a client's URI leads. */
export interface Route {
  readonly offering: Offering;
  /** As the server knows it. */
  readonly uri: string;
  readonly isUsable: boolean;
}

export const linkKey = (origin: Origin, uri: string) => keyFor(origin, "link", uri);

/** What the servers that this caller may use have to offer. */
export async function usableOfferings(
  { gateway, upstreams }: Parts,
  origin: Origin,
  among = readableOfferings(upstreams.catalog()),
): Promise<Offering[]> {
  const isUsable = await Promise.all(among.map(({ server }) => gateway.mayUseServer(origin, server)));
  return among.filter((_, index) => isUsable[index]);
}

/** By the URI as it was given. One that could lead to several servers, or to none, is left out. */
export async function routesOf(parts: Parts, origin: Origin, uris: readonly string[]): Promise<Map<string, Route>> {
  const all = resourceOfferings(parts.upstreams.catalog());
  const usable = uris.length > 0 ? await usableOfferings(parts, origin, all) : [];
  const named = (name?: string) => all.find(({ server }) => server.name === name);
  const routes = new Map<string, Route>();
  const lead = (given: string, offering?: Offering, uri = given) =>
    offering && routes.set(given, { offering, uri, isUsable: usable.includes(offering) });

  for (const given of uris) {
    const target = unqualified(given);
    const offering = named(target?.server);
    if (offering) lead(given, offering, target?.uri);
    else lead(given, ownerOf(claimants(usable, given), given));
  }
  const unclaimed = uris.filter((uri) => !routes.has(uri));
  const keys = all.length > 1 ? unclaimed.map((uri) => linkKey(origin, uri)) : [];
  const givers = await giversOf(parts.database, keys);
  for (const uri of unclaimed) {
    const giver = givers.get(linkKey(origin, uri));
    // No other server stands in for one that gave the URI, even if the caller may not use that one or it is gone.
    const pageOwners = isPage(uri) ? claimants(all, uri) : [];
    if (giver) lead(uri, named(giver));
    else lead(uri, pageOwners.length > 0 ? ownerOf(pageOwners, uri) : (ownerOf(usable, uri) ?? ownerOf(all, uri)));
  }
  return routes;
}

/** The routes of those URIs that the caller may subscribe to. */
export async function subscribableAmong(
  parts: Parts,
  origin: Origin,
  uris: readonly string[],
): Promise<Map<string, Route>> {
  const routes = [...(await routesOf(parts, origin, uris))];
  return new Map(
    routes.filter(([, { offering, isUsable }]) => isUsable && objectOrEmpty(offering.capabilities.resources).subscribe),
  );
}
