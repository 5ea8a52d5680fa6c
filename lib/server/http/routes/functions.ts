import { pageQuerySchema, pageSchema } from "@/lib/contracts";
import {
  functionTestResultSchema,
  functionTestSchema,
  functionVersionSchema,
  rollbackSchema,
} from "@/lib/contracts/hooks/functions";
import { listVersions, rollBack } from "@/lib/hooks/functions/versions";
import { resourceRoutes } from "@/lib/server/http/resource-routes";
import { route } from "@/lib/server/http/route";

export const functionRoutes = [
  ...resourceRoutes("functions"),
  route({
    method: "POST",
    path: "/api/v1/function-tests",
    summary: "Run a function, saved or not, on a sample or a recorded call",
    access: "write",
    body: functionTestSchema,
    response: functionTestResultSchema,
    handle: ({ runtime, principal: { actor, makers }, request: { address }, body }) =>
      runtime.functions.test(body, { actor, makers, address }),
  }),
  route({
    method: "GET",
    path: "/api/v1/functions/{name}/versions",
    summary: "List the versions of a function's source",
    access: "read",
    query: pageQuerySchema,
    response: pageSchema(functionVersionSchema),
    handle: ({ runtime, params, query }) => listVersions(runtime, params.name, query),
  }),
  route({
    method: "POST",
    path: "/api/v1/functions/{name}/rollback",
    summary: "Save an older source as the newest version",
    access: "write",
    body: rollbackSchema,
    response: rollbackSchema,
    handle: async ({ runtime, principal, params, body }) => ({
      version: await rollBack(runtime.config, principal, params.name, body.version),
    }),
  }),
];
