import { z } from "zod";
import { pageSchema, slugSchema } from "@/lib/contracts";
import { GatehouseError } from "@/lib/contracts/errors";
import { isJsonObject } from "@/lib/contracts/json";
import { serverHealthSchema } from "@/lib/contracts/gateway/servers";
import { catalogToolSchema, type CatalogToolView } from "@/lib/contracts/gateway/tools";
import { uncheckedParts } from "@/lib/gateway/call/input-schema";
import type { CatalogTool } from "@/lib/gateway/types";
import { resourceRoutes } from "@/lib/server/http/resource-routes";
import { route } from "@/lib/server/http/route";

export const serverRoutes = [
  ...resourceRoutes("servers", {
    extras: serverHealthSchema,
    present: (servers, { upstreams }) => servers.map((server) => ({ ...server, ...upstreams.health(server.name) })),
  }),
  route({
    method: "POST",
    path: "/api/v1/servers/{name}/discover",
    summary: "Ask a server for its tools now",
    access: "write",
    response: serverHealthSchema,
    async handle({ runtime: { config, upstreams }, params: { name } }) {
      if (!config.current.servers.has(name)) throw new GatehouseError("not_found", `There is no server "${name}"`);
      await upstreams.rediscover(name);
      return upstreams.health(name);
    },
  }),
  route({
    method: "GET",
    path: "/api/v1/catalog",
    summary: "List every known tool, withheld ones too, in one page",
    access: "read",
    query: z.object({ server: slugSchema.optional() }),
    response: pageSchema(catalogToolSchema),
    handle: ({ runtime, query: { server } }) => ({
      items: runtime.upstreams
        .catalog()
        .all.filter((tool) => !server || tool.toolkit === server)
        .map(toolView),
      next_cursor: null,
    }),
  }),
];

function toolView(tool: CatalogTool): CatalogToolView {
  const { description, inputSchema } = tool.definition;
  return {
    name: tool.name,
    server: tool.toolkit,
    upstream_name: tool.upstreamName,
    description: typeof description === "string" ? description : "",
    input_schema: isJsonObject(inputSchema) ? inputSchema : {},
    unchecked: tool.server.check_input === "off" ? [] : uncheckedParts(tool.definition),
    source: tool.source,
    classification: tool.classification,
    default_classification: tool.defaultClassification,
    enabled: tool.enabled,
    session_only: tool.isOfSession === true,
    problem: tool.problem,
  };
}
