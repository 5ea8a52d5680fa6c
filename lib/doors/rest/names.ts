import { oncePer } from "@/lib/config/snapshot";
import type { Catalog, CatalogTool } from "@/lib/gateway/types";

const dotted = (tool: CatalogTool) => `${tool.toolkit}.${tool.upstreamName}`;
/** What the client's helpers for agent frameworks make of a name. */
const underscored = (tool: CatalogTool) => dotted(tool).replaceAll(".", "_");

function byAliases(tools: readonly CatalogTool[]): Map<string, CatalogTool | null> {
  const index = new Map<string, CatalogTool | null>();
  // Withheld tools count too, so that turning one off does not hand its name to another.
  for (const tool of tools) {
    for (const name of [dotted(tool), `${dotted(tool)}@${tool.version}`, underscored(tool)]) {
      index.set(name, index.has(name) ? null : tool);
    }
  }
  return index;
}

/** A name that two tools have stands for neither (null), unless it is the one by which MCP clients know a tool. */
const indexOf = oncePer(({ all, offered }: Catalog): ReadonlyMap<string, CatalogTool | null> => {
  // What one user's session adds gives way, so that it cannot take a name from the others.
  const ofSessions = byAliases(all.filter((tool) => tool.isOfSession));
  return new Map([...ofSessions, ...byAliases(all.filter((tool) => !tool.isOfSession)), ...offered]);
});

/** `Toolkit.Tool`, or the MCP name where that could lead to another tool. */
export function qualifiedName(catalog: Catalog, tool: CatalogTool): string {
  const isClear = [dotted(tool), underscored(tool)].every((name) => indexOf(catalog).get(name) === tool);
  return isClear ? dotted(tool) : tool.name;
}

/** Any tool of the catalog, whoever asks. Null: the name could be taken for another tool's, and must not be passed on. */
export function findTool(catalog: Catalog, name: string, version?: string | null): CatalogTool | null | undefined {
  const tool = indexOf(catalog).get(name);
  if (!tool) return tool;
  const isShadowed = (catalog.offered.get(tool.name) ?? tool) !== tool;
  return isShadowed || (version && version !== tool.version) ? null : tool;
}
