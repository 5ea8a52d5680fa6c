import type { JsonObject } from "@/lib/contracts/json";
import type { Server } from "@/lib/contracts/servers";
import type { CallRequest, CatalogTool, GovernedCall } from "@/lib/gateway/types";
import { govern, type GovernParts } from "./govern";
import { isGranted } from "./grants";

export interface ReadRequest extends Omit<CallRequest, "tool" | "input"> {
  readonly server: Server;
  readonly method: string;
  readonly params: JsonObject;
  /** What hooks and the audit see in place of a tool's name. */
  readonly name: string;
}

/** Governs a resource read or a prompt as a `READ` call whose input is its params. */
export function relayRead(
  parts: GovernParts,
  { server, method, params, name, ...rest }: ReadRequest,
): Promise<GovernedCall> {
  const tool: CatalogTool = {
    name,
    toolkit: server.name,
    upstreamName: method,
    version: "",
    source: "connector",
    classification: "READ",
    defaultClassification: "READ",
    secretNames: Object.keys(server.secrets ?? {}),
    auth: server.auth,
    server,
    definition: {},
    enabled: true,
    problem: null,
  };
  return govern(
    parts,
    { ...rest, tool: name, input: params },
    {
      operation: { method, paramsFor: (_tool, input) => input, asToolResult: (result) => result },
      lookUp: async (view) =>
        isGranted(view.snapshot, rest.origin, server)
          ? { tool, traces: [] }
          : { tool, traces: [], refusal: { kind: "denied", reason: "The user has no grant for this server" } },
    },
  );
}
