import type { Snapshot } from "@/lib/config/snapshot";
import type { ToolFacts } from "@/lib/engine";
import type { Catalog } from "@/lib/gateway/types";
import type { RecordedCall } from "./recorded-calls";

/** Finds each record's tool as it is classified today or, if it is gone, as the record describes it. */
export function toolFinder(snapshot: Snapshot, catalog: Catalog): (call: RecordedCall) => ToolFacts | undefined {
  const known = new Map(catalog.all.map((tool) => [tool.name, tool]));
  const described = new Map<string, ToolFacts>();

  return ({ tool: name, server, classification, door, method }) => {
    if (server === null || classification === null) return undefined;
    const current = door !== "hook_server" && method === "tools/call" && (catalog.offered.get(name) ?? known.get(name));
    if (current) return current;

    const key = `${classification} ${server} ${name}`;
    let tool = described.get(key);
    if (!tool) {
      const settings = door === "hook_server" ? undefined : snapshot.servers.get(server);
      const prefix = settings?.prefix ?? `${server}_`;
      const upstreamName = name.startsWith(prefix) ? name.slice(prefix.length) : name;
      const source = settings?.builtin ? "builtin" : "connector";
      tool = { name, toolkit: server, upstreamName, version: "", source, classification, secretNames: [] };
      described.set(key, tool);
    }
    return tool;
  };
}
