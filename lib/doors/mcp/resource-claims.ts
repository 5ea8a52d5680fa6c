import { oncePer } from "@/lib/config/snapshot";
import type { Catalog, Offering } from "@/lib/gateway/types";
import { isPage } from "@/lib/gateway/wire/apps";

// Which server a URI belongs to, judged by what the servers list.

const SCHEME_CLAIM = 1;
const QUALIFIED = /^(?:ui:\/\/gatehouse|gatehouse:\/\/resource)\/([^/]+)\/(.+)$/s;

/** A URI that names its server. A client takes a page only under `ui://`. */
export function qualified(server: string, uri: string): string {
  return `${isPage(uri) ? "ui://gatehouse" : "gatehouse://resource"}/${server}/${uri}`;
}

export function unqualified(given: string): { server: string; uri: string } | undefined {
  const [, server, uri] = QUALIFIED.exec(given) ?? [];
  return server && uri ? { server, uri } : undefined;
}

export const resourceOfferings = oncePer(({ offerings }: Catalog) =>
  [...offerings.values()].filter(({ capabilities }) => capabilities.resources),
);

const schemeOf = (uri: string) => uri.slice(0, uri.indexOf(":") + 1);

const claimsOf = oncePer(({ resources, templates, pages }: Offering) => {
  const listed = [
    ...resources.map(({ uri }) => String(uri)),
    ...templates.map(({ uriTemplate }) => String(uriTemplate)),
    ...pages,
  ];
  const stems = templates.map(({ uriTemplate }) => String(uriTemplate).split("{", 1)[0] ?? "");
  return { listed: new Set(listed), stems, schemes: new Set(listed.map(schemeOf)) };
});

/** A listed URI is the strongest claim, then the longest fixed start of a template, then a scheme that is in use. */
function strengthOfClaim(offering: Offering, uri: string): number {
  const { listed, stems, schemes } = claimsOf(offering);
  if (listed.has(uri)) return Infinity;
  const byTemplate = stems.reduce((best, stem) => (uri.startsWith(stem) ? Math.max(best, 2 + stem.length) : best), 0);
  return byTemplate || (schemes.has(schemeOf(uri)) ? SCHEME_CLAIM : 0);
}

/** Those that list the URI, or a template for it. */
export function claimants(offerings: readonly Offering[], uri: string): Offering[] {
  return offerings.filter((offering) => strengthOfClaim(offering, uri) > SCHEME_CLAIM);
}

/** The server that a URI or a template belongs to; undefined when that could be more than one. */
export function ownerOf(offerings: readonly Offering[], uri: string): Offering | undefined {
  const strengths = offerings.map((offering) => strengthOfClaim(offering, uri));
  const strongest = Math.max(...strengths);
  const owners = offerings.filter((_, index) => strengths[index] === strongest);
  return owners.length === 1 ? owners[0] : undefined;
}

export function isListedOnce(offerings: readonly Offering[], uri: string): boolean {
  return offerings.filter((offering) => claimsOf(offering).listed.has(uri)).length === 1;
}

/** The URI under which clients get a server's page. It is the same for all users, since clients cache pages. */
export function pageUri(catalog: Catalog, server: string, uri: string): string {
  const isContested = claimants(resourceOfferings(catalog), uri).some((other) => other.server.name !== server);
  return isContested || unqualified(uri) ? qualified(server, uri) : uri;
}
