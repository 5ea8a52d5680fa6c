import { z } from "zod";
import { GatehouseError } from "@/lib/contracts/errors";
import { Reply, route } from "@/lib/server/http/route";

export const operationRoutes = [
  route({
    method: "GET",
    path: "/api/health",
    summary: "200 when ready, and 503 with the cause when calls could not be recorded",
    access: "public",
    response: z.object({ status: z.literal("ok") }),
    async handle({ runtime }) {
      const problem = await runtime.writeCheck.problem();
      if (problem) throw new GatehouseError("unavailable", problem);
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
