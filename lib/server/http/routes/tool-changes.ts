import { z } from "zod";
import { pageSchema, slugSchema } from "@/lib/contracts";
import { acceptToolChangesSchema, toolChangeSchema } from "@/lib/contracts/gateway/tool-changes";
import { acceptToolChanges, listToolChanges } from "@/lib/gateway/catalog/tool-changes";
import { route } from "@/lib/server/http/route";

export const toolChangeRoutes = [
  route({
    method: "GET",
    path: "/api/v1/tool-changes",
    summary: "List the tools whose definitions have changed since they were accepted, in one page",
    access: "read",
    query: z.object({ server: slugSchema.optional() }),
    response: pageSchema(toolChangeSchema),
    handle: async ({ runtime, query }) => ({ items: await listToolChanges(runtime, query.server), next_cursor: null }),
  }),
  route({
    method: "POST",
    path: "/api/v1/tool-changes/accept",
    summary: "Accept changed definitions",
    access: "write",
    body: acceptToolChangesSchema,
    response: z.object({ accepted: z.number() }),
    async handle({ runtime, principal, body: { changes } }) {
      await acceptToolChanges(runtime, principal, changes);
      return { accepted: changes.length };
    },
  }),
];
