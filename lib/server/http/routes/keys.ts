import { pageQuerySchema, pageSchema } from "@/lib/contracts";
import { createdKeySchema, keySchema, newKeySchema } from "@/lib/contracts/identity";
import { route } from "@/lib/server/http/route";
import { createKey, keysVisibleTo, revokeKey } from "@/lib/identity/keys";
import { pageInMemory } from "@/lib/platform/keyset";

export const keyRoutes = [
  route({
    method: "GET",
    path: "/api/v1/keys",
    summary: "List keys. A member sees their own",
    access: "own",
    query: pageQuerySchema,
    response: pageSchema(keySchema),
    handle: ({ runtime, principal, query }) =>
      pageInMemory(keysVisibleTo(runtime.config.current, principal), query, (key) => key.id),
  }),
  route({
    method: "POST",
    path: "/api/v1/keys",
    summary: "Create a key, shown once",
    access: "write",
    body: newKeySchema,
    response: createdKeySchema,
    status: 201,
    handle: ({ runtime, principal, body }) => createKey(runtime.config, principal.actor, body),
  }),
  route({
    method: "DELETE",
    path: "/api/v1/keys/{id}",
    summary: "Revoke a key. Anyone may revoke their own",
    access: "own",
    async handle({ runtime, principal, params }) {
      await revokeKey(runtime.config, principal, params.id);
      return { deleted: params.id };
    },
  }),
];
