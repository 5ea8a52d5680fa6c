import { filterCheckRequestSchema, filterCheckSchema } from "@/lib/contracts/hooks";
import { everyToolWarnings } from "@/lib/proof/health/every-tool";
import { reviewFilter } from "@/lib/proof/health/filter-check";
import { resourceRoutes } from "@/lib/server/http/resource-routes";
import { route } from "@/lib/server/http/route";

export const hookRoutes = [
  ...resourceRoutes("hooks", {
    warningsAbout: (changed, { upstreams }) => everyToolWarnings(changed, upstreams.catalog().all),
  }),
  route({
    method: "POST",
    path: "/api/v1/hooks/check-filter",
    summary: "Check a filter, and list the tools that it can match",
    access: "read",
    body: filterCheckRequestSchema,
    response: filterCheckSchema,
    handle: ({ runtime, body }) =>
      reviewFilter(
        body.filter,
        body.event,
        [...runtime.upstreams.catalog().offered.values()],
        [...runtime.config.current.projects.keys()],
      ),
  }),
];
