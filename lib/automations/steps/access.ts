import { z } from "zod";
import type { Draft } from "@/lib/config/draft";
import type { StepOf } from "@/lib/contracts/automations/steps";
import { labelSchema, slugSchema } from "@/lib/contracts";
import { GatehouseError } from "@/lib/contracts/errors";
import type { Grant } from "@/lib/contracts/identity/people";
import type { Catalog } from "@/lib/gateway/types";
import { isDeleted } from "@/lib/identity/deleted-users";
import { sha256 } from "@/lib/platform/crypto";
import { compileParameters, secondsParameter, userParameter, type StepCompiler } from "./step";
import { findUser, noSuchUser, NOTHING_TO_TAKE } from "./users";

/** Marks the grants that are deleted once they have expired. */
export const GRANT_PREFIX = "automation:";

const revokeParameters = z.object({
  user: userParameter.optional(),
  group: labelSchema(256).optional(),
  server: slugSchema.optional(),
  tool: labelSchema(512).optional(),
});
const grantParameters = revokeParameters.extend({ server: slugSchema, duration_s: secondsParameter.optional() });

const endOf = ({ expires_at }: Grant) => (expires_at === null ? Infinity : Date.parse(expires_at));

/** Gives the upstream's own name for a tool, which is what grants hold. The name that clients see is accepted too. */
function upstreamName(draft: Draft, catalog: Catalog, server: string, tool: string | undefined): string | undefined {
  if (!draft.get("servers", server)) throw new GatehouseError("not_found", `There is no server "${server}"`);
  if (tool === undefined || catalog.find(server, tool)) return tool;
  const tools = catalog.all.filter(({ toolkit }) => toolkit === server);
  const isGranted = [...draft.base.grants.values()].some((grant) => grant.server === server && grant.tool === tool);
  const found = tools.length === 0 || isGranted ? tool : tools.find(({ name }) => name === tool)?.upstreamName;
  if (!found) throw new GatehouseError("not_found", `The server "${server}" has no tool "${tool}"`);
  return found;
}

function openToAll(draft: Draft, server: string | undefined): string | undefined {
  if (server === undefined || draft.get("servers", server)?.access !== "everyone") return undefined;
  return `The server "${server}" is open to everyone, so grants make no difference`;
}

export const grantAccess: StepCompiler<StepOf<"grant_access">> = (step, shape) => {
  const template = compileParameters(step, shape, grantParameters);
  return (ctx) => {
    const input = template(ctx);
    const { user, group, server, duration_s } = input;
    return {
      input,
      run: ({ change, services, run }) =>
        change((draft) => {
          if (user !== undefined && !findUser(draft, user, "give")) throw noSuchUser(draft, user);
          const tool = upstreamName(draft, services.gateway.view().catalog, server, input.tool);
          const name = `${GRANT_PREFIX}${run.automation}:${sha256(JSON.stringify([user, group, server, tool])).slice(0, 16)}`;
          // A second request extends the first and never cuts it short.
          const known = draft.get("grants", name);
          const end = Math.max(known ? endOf(known) : 0, Date.now() + (duration_s ?? Infinity) * 1000);
          const expires_at = end === Infinity ? null : new Date(end).toISOString();
          draft.put("grants", { name, user, group, server, tool, expires_at });
          return { kind: "done", output: { grant: name, expires_at }, warning: openToAll(draft, server) };
        }),
    };
  };
};

export const revokeAccess: StepCompiler<StepOf<"revoke_access">> = (step, shape) => {
  const template = compileParameters(step, shape, revokeParameters);
  return (ctx) => {
    const input = template(ctx);
    const { group, server } = input;
    return {
      input,
      run: ({ change, services }) =>
        change((draft) => {
          const known = input.user === undefined ? undefined : findUser(draft, input.user, "take");
          const user = known?.id ?? input.user;
          const tool = server && upstreamName(draft, services.gateway.view().catalog, server, input.tool);
          const onServer = [...draft.base.grants.values()].filter((grant) => !server || grant.server === server);
          const held = onServer.filter((grant) => grant.user === user && grant.group === group);
          const revoked = held.filter((grant) => !tool || grant.tool === tool);
          if (user !== undefined && !known && held.length === 0) {
            if (!isDeleted(draft.base, user)) throw noSuchUser(draft, user);
            return { kind: "done", output: { revoked: [] }, warning: NOTHING_TO_TAKE };
          }
          for (const { name } of revoked) draft.remove("grants", name);

          const viaGroups = onServer.filter((grant) => grant.group && known?.groups.includes(grant.group));
          const left = [...held, ...viaGroups].filter(
            (grant) =>
              !revoked.includes(grant) && endOf(grant) > Date.now() && (!tool || (grant.tool ?? tool) === tool),
          );
          const names = left.slice(0, 10).map(({ name }) => `"${name}"`);
          const nothing = revoked.length === 0 ? "There was no such grant to revoke" : undefined;
          const warning = names.length > 0 ? `Access remains through other grants: ${names.join(", ")}` : nothing;
          const output = { revoked: revoked.map(({ name }) => name) };
          return { kind: "done", output, warning: openToAll(draft, server) ?? warning };
        }),
    };
  };
};
