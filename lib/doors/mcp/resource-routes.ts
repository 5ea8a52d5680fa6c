import { oncePer } from "@/lib/config/snapshot";
import { readableOfferings } from "@/lib/gateway/catalog/build-catalog";
import type { Offering, Origin } from "@/lib/gateway/types";
import { objectOrEmpty } from "@/lib/gateway/wire/json-rpc";
import type { EndpointParts } from "./parts";

export const MAX_URI_LENGTH = 8192;

type Parts = Pick<EndpointParts, "gateway" | "upstreams">;

/** What the servers that this caller may use have to offer. */
export async function usableOfferings({ gateway, upstreams }: Parts, origin: Origin): Promise<Offering[]> {
  const offering = readableOfferings(upstreams.catalog());
  const isUsable = await Promise.all(offering.map(({ server }) => gateway.mayUseServer(origin, server)));
  return offering.filter((_, index) => isUsable[index]);
}

const schemeOf = (uri: string) => uri.slice(0, uri.indexOf(":") + 1);

const claimsOf = oncePer(({ resources, templates }: Offering) => {
  const listed = [
    ...resources.map(({ uri }) => String(uri)),
    ...templates.map(({ uriTemplate }) => String(uriTemplate)),
  ];
  const stems = templates.map(({ uriTemplate }) => String(uriTemplate).split("{", 1)[0] ?? "");
  return { listed: new Set(listed), stems, schemes: new Set(listed.map(schemeOf)) };
});

/** A listed URI is the strongest claim, then the longest fixed start of a template, then a scheme that is in use. */
function strengthOfClaim(offering: Offering, uri: string): number {
  const { listed, stems, schemes } = claimsOf(offering);
  if (listed.has(uri)) return Infinity;
  const byTemplate = stems.reduce((best, stem) => (uri.startsWith(stem) ? Math.max(best, 2 + stem.length) : best), 0);
  return byTemplate || (schemes.has(schemeOf(uri)) ? 1 : 0);
}

/**
 * The server that a URI or a template belongs to; undefined when that could be more than one. URIs are not renamed,
 * because tool results and other resources refer to them.
 */
export function ownerOf(offerings: readonly Offering[], uri: string): Offering | undefined {
  const candidates = offerings.filter(({ capabilities }) => capabilities.resources);
  const strengths = candidates.map((offering) => strengthOfClaim(offering, uri));
  const strongest = Math.max(...strengths);
  const owners = candidates.filter((_, index) => strengths[index] === strongest);
  return owners.length === 1 ? owners[0] : undefined;
}

export function isListedOnce(offerings: readonly Offering[], uri: string): boolean {
  return offerings.filter((offering) => claimsOf(offering).listed.has(uri)).length === 1;
}

/** The server of each of these URIs that the caller may subscribe to. */
export async function subscribableAmong(
  parts: Parts,
  origin: Origin,
  uris: readonly string[],
): Promise<Map<string, string>> {
  const offerings = uris.length > 0 ? await usableOfferings(parts, origin) : [];
  return new Map(
    uris.flatMap((uri) => {
      const owner = ownerOf(offerings, uri);
      return owner && objectOrEmpty(owner.capabilities.resources).subscribe ? [[uri, owner.server.name]] : [];
    }),
  );
}
