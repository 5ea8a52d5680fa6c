import { filterCheckRequestSchema, filterCheckSchema } from "@/lib/contracts/hooks";
import { checkFilter } from "@/lib/engine/check-hook";
import { resourceRoutes } from "@/lib/server/http/resource-routes";
import { route } from "@/lib/server/http/route";

export const hookRoutes = [
  ...resourceRoutes("hooks"),
  route({
    method: "POST",
    path: "/api/v1/hooks/check-filter",
    summary: "Check a filter, and list the tools that it can match",
    access: "read",
    body: filterCheckRequestSchema,
    response: filterCheckSchema,
    handle: ({ runtime, body }) =>
      checkFilter(body.filter, body.event, [...runtime.upstreams.catalog().offered.values()]),
  }),
];
