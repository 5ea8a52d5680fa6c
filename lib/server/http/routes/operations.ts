import { z } from "zod";
import { GatehouseError } from "@/lib/contracts/errors";
import { Reply, route } from "@/lib/server/http/route";

export const operationRoutes = [
  route({
    method: "GET",
    path: "/api/health",
    summary: "200 when ready, 503 when not",
    access: "public",
    response: z.object({ status: z.literal("ok") }),
    async handle({ runtime }) {
      if (!(await runtime.database.isReachable()))
        throw new GatehouseError("unavailable", "The database cannot be reached");
      return { status: "ok" as const };
    },
  }),
  route({
    method: "GET",
    path: "/api/metrics",
    summary: "Prometheus metrics of this replica",
    access: "read",
    async handle({ runtime }) {
      const { registry } = runtime.metrics;
      return new Reply({
        status: 200,
        headers: { "content-type": registry.contentType },
        body: await registry.metrics(),
      });
    },
  }),
];
