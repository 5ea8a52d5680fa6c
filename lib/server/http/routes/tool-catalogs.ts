import { pageQuerySchema, pageSchema, slugSchema } from "@/lib/contracts";
import { catalogEntrySchema, toolCatalogStatusSchema } from "@/lib/contracts/hooks/tool-catalogs";
import { resourceRoutes } from "@/lib/server/http/resource-routes";
import { route } from "@/lib/server/http/route";
import { pageInMemory } from "@/lib/platform/keyset";
import { keyOf } from "@/lib/hooks/experiments/tool-catalogs/fetch-catalog";

export const toolCatalogRoutes = [
  ...resourceRoutes("tool_catalogs", {
    extras: toolCatalogStatusSchema,
    async present(catalogs, runtime) {
      const statusOf = await runtime.toolCatalogs.statuses();
      return catalogs.map((catalog) => ({ ...catalog, ...statusOf(catalog.name) }));
    },
  }),
  route({
    method: "POST",
    path: "/api/v1/tool-catalogs/{name}/fetch",
    summary: "Fetch a tool catalog now",
    access: "write",
    response: toolCatalogStatusSchema,
    async handle({ runtime: { toolCatalogs }, params }) {
      await toolCatalogs.fetchNow(params.name);
      return (await toolCatalogs.statuses())(params.name);
    },
  }),
  route({
    method: "GET",
    path: "/api/v1/tool-catalog-entries",
    summary: "List the tools of the fetched catalogs",
    access: "read",
    query: pageQuerySchema.extend({ catalog: slugSchema.optional() }),
    response: pageSchema(catalogEntrySchema),
    handle: async ({ runtime, query }) => pageInMemory(await runtime.toolCatalogs.entries(query.catalog), query, keyOf),
  }),
];
