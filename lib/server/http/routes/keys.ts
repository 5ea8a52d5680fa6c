import { normalizeUserId, pageSchema } from "@/lib/contracts";
import {
  createdKeySchema,
  keyListQuerySchema,
  keySchema,
  newKeySchema,
  revokedKeysSchema,
} from "@/lib/contracts/identity";
import { route } from "@/lib/server/http/route";
import { createKey, keysVisibleTo, revokeKey, revokeKeysMadeBy } from "@/lib/identity/keys";
import { pageInMemory } from "@/lib/platform/keyset";

export const keyRoutes = [
  route({
    method: "GET",
    path: "/api/v1/keys",
    summary: "List keys. A member sees their own",
    access: "own",
    query: keyListQuerySchema,
    response: pageSchema(keySchema),
    handle({ runtime, principal, query: { created_by: maker, ...page } }) {
      const keys = keysVisibleTo(runtime.config.current, principal);
      const wanted = keys.filter((key) => !maker || key.created_by === maker || key.makers.includes(maker));
      return pageInMemory(wanted, page, (key) => key.id);
    },
  }),
  route({
    method: "POST",
    path: "/api/v1/keys",
    summary: "Create a key, shown once",
    access: "write",
    body: newKeySchema,
    response: createdKeySchema,
    status: 201,
    handle: ({ runtime, principal, body }) => createKey(runtime.config, principal, body),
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
  route({
    method: "POST",
    path: "/api/v1/users/{name}/revoke-keys",
    summary: "Revoke every key that a user made, also after they were deleted",
    access: "write",
    response: revokedKeysSchema,
    handle: async ({ runtime, principal, params }) => ({
      revoked: await revokeKeysMadeBy(runtime.config, principal, normalizeUserId(params.name)),
    }),
  }),
];
