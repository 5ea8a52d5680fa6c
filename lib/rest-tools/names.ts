import { oncePer } from "@/lib/config/snapshot";
import type { Catalog, CatalogTool } from "@/lib/gateway/types";

type Index = ReadonlyMap<string, CatalogTool | null>;

const dotted = (tool: CatalogTool) => `${tool.toolkit}.${tool.upstreamName}`;

/** A name that two tools have stands for neither: null. */
function indexBy(tools: readonly CatalogTool[], namesOf: (tool: CatalogTool) => string[]): Index {
  const index = new Map<string, CatalogTool | null>();
  for (const tool of tools) {
    for (const name of new Set(namesOf(tool))) index.set(name, index.has(name) ? null : tool);
  }
  return index;
}

// Withheld tools count too, so that turning one off does not hand its name to another.
const indexOf = oncePer(({ all }: Catalog) =>
  indexBy(all, (tool) => [
    dotted(tool),
    `${dotted(tool)}@${tool.version}`,
    // The client's helpers for agent frameworks replace dots.
    dotted(tool).replaceAll(".", "_"),
    tool.name,
  ]),
);

/** `Toolkit.Tool`, or the MCP name where dots in the parts make that ambiguous. */
export function qualifiedName(catalog: Catalog, tool: CatalogTool): string {
  return indexOf(catalog).get(dotted(tool)) === null ? tool.name : dotted(tool);
}

/** Any tool of the catalog, whoever asks. Null: the name could be taken for another tool's, and must not be passed on. */
export function findTool(catalog: Catalog, name: string, version?: string | null): CatalogTool | null | undefined {
  const tool = indexOf(catalog).get(name);
  if (!tool) return tool;
  const isShadowed = (catalog.offered.get(tool.name) ?? tool) !== tool;
  return isShadowed || (version && version !== tool.version) ? null : tool;
}
