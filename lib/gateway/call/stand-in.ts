import type { Server } from "@/lib/contracts/gateway/servers";
import type { Classification } from "@/lib/contracts/gateway/tools";
import type { ToolFacts } from "@/lib/engine";
import { prefixed } from "@/lib/gateway/catalog/server-tools";
import type { CatalogTool } from "@/lib/gateway/types";
import { secretNamesOf } from "@/lib/gateway/upstream/credentials";

/** A read, as hooks see it. It has the server's prefix, so a hook that covers a server's tools covers its reads too. */
export function standIn(server: Server, upstreamName: string): CatalogTool {
  return {
    name: prefixed(server, upstreamName),
    toolkit: server.name,
    upstreamName,
    version: "",
    source: "connector",
    classification: "READ",
    defaultClassification: "READ",
    secretNames: secretNamesOf(server),
    auth: server.auth,
    server,
    definition: {},
    enabled: true,
    problem: null,
  };
}

/** A tool that no server offers. The part of the name before the first `_` stands for the server. */
export function imaginedTool(name: string, classification: Classification = "WRITE"): ToolFacts {
  const [, toolkit = "", upstreamName = name] = /^([^_]+)_(.+)$/.exec(name) ?? [];
  return { name, toolkit, upstreamName, version: "", source: "connector", classification, secretNames: [] };
}
