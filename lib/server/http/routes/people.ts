import { z } from "zod";
import { normalizeUserId, pageQuerySchema, pageSchema } from "@/lib/contracts";
import {
  changePasswordSchema,
  meSchema,
  passwordLinkInfoSchema,
  passwordLinkSchema,
  redeemLinkSchema,
} from "@/lib/contracts/identity";
import { deletedUserSchema, userExtrasSchema } from "@/lib/contracts/identity/people";
import { refuseCrossSiteWrite } from "@/lib/server/http/origin";
import { resourceRoutes } from "@/lib/server/http/resource-routes";
import { route } from "@/lib/server/http/route";
import { deletedUsers } from "@/lib/identity/deleted-users";
import { keysMadeBy } from "@/lib/identity/keys";
import { createPasswordLink, inspectLink, redeemLink } from "@/lib/identity/password-links";
import { describeViewer } from "@/lib/identity/principal";
import { changePassword } from "@/lib/identity/sign-in";
import { pageInMemory } from "@/lib/platform/keyset";

export const peopleRoutes = [
  ...resourceRoutes("projects"),
  ...resourceRoutes("grants"),
  ...resourceRoutes("users", {
    extras: userExtrasSchema,
    async present(users, { database, config }) {
      const where = { userId: { in: users.map((user) => user.id) }, passwordHash: { not: null } };
      const accounts = await database.prisma.account.findMany({ where, select: { userId: true } });
      const withPassword = new Set(accounts.map((account) => account.userId));
      return users.map((user) => ({
        ...user,
        has_password: withPassword.has(user.id),
        keys_made: keysMadeBy(config.current, user.id).length,
      }));
    },
  }),
  route({
    method: "GET",
    path: "/api/v1/deleted-users",
    summary: "List the ids that are refused because their user was deleted",
    access: "read",
    query: pageQuerySchema,
    response: pageSchema(deletedUserSchema),
    handle({ runtime: { config }, query }) {
      const page = pageInMemory(deletedUsers(config.current), query, (user) => `${user.deleted_at} ${user.id}`);
      const items = page.items.map((user) => ({ ...user, keys_made: keysMadeBy(config.current, user.id).length }));
      return { ...page, items };
    },
  }),
  route({
    method: "GET",
    path: "/api/v1/me",
    summary: "Who is calling",
    access: "own",
    response: meSchema,
    handle: ({ runtime, principal }) => describeViewer(principal, runtime.settings),
  }),
  route({
    method: "POST",
    path: "/api/v1/me/password",
    summary: "Change one's own password",
    access: "own",
    body: changePasswordSchema,
    handle: ({ runtime, principal, body, request }) =>
      changePassword(runtime, principal, { ...body, address: request.address }),
  }),
  route({
    method: "POST",
    path: "/api/v1/users/{name}/password-link",
    summary: "Make a one-time link that invites a user or resets their password",
    access: "write",
    response: passwordLinkSchema,
    status: 201,
    handle: ({ runtime, principal, params }) => createPasswordLink(runtime, principal, normalizeUserId(params.name)),
  }),
  route({
    method: "GET",
    path: "/api/v1/password-links/{token}",
    summary: "Whom a one-time link is for",
    access: "public",
    response: passwordLinkInfoSchema,
    handle: ({ runtime, params }) => inspectLink(runtime.database.prisma, runtime.config.current, params.token),
  }),
  route({
    method: "POST",
    path: "/api/v1/password-links/redeem",
    summary: "Choose a password with a one-time link",
    access: "public",
    body: redeemLinkSchema,
    response: z.object({ user: z.string() }),
    async handle({ runtime, body, request }) {
      refuseCrossSiteWrite(request, runtime.settings);
      return { user: await redeemLink(runtime, body) };
    },
  }),
];
