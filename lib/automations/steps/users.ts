import { z } from "zod";
import type { Draft } from "@/lib/config/draft";
import type { StepOf } from "@/lib/contracts/automations/steps";
import { jsonObjectSchema, labelSchema } from "@/lib/contracts";
import { GatehouseError } from "@/lib/contracts/errors";
import { roleSchema, type User } from "@/lib/contracts/identity/people";
import { deletedMessage, isDeleted } from "@/lib/identity/deleted-users";
import { compileParameters, userParameter, type StepCompiler } from "./step";

/** Taking access away also finds the one user whose id differs only in case. Giving it needs the very id. */
export function findUser(draft: Draft, id: string, purpose: "give" | "take"): User | undefined {
  const exact = draft.get("users", id);
  if (exact || purpose === "give") return exact;
  const [alike, ...others] = [...draft.base.users.keys()].filter((known) => known.toLowerCase() === id.toLowerCase());
  return alike === undefined || others.length > 0 ? undefined : draft.get("users", alike);
}

export const noSuchUser = ({ base }: Draft, id: string) =>
  new GatehouseError("not_found", isDeleted(base, id) ? deletedMessage(id) : `There is no user "${id}"`);

/** Taking access from a deleted user succeeds, so that an offboarding goes on to its other steps. */
export const NOTHING_TO_TAKE = "The user was deleted, and has no access left";

const statusParameters = z.object({ user: userParameter, status: z.enum(["active", "suspended"]) });

export const setUserStatus: StepCompiler<StepOf<"set_user_status">> = (step, shape) => {
  const template = compileParameters(step, shape, statusParameters);
  return (ctx) => {
    const input = template(ctx);
    const { status } = input;
    return {
      input,
      run: ({ change }) =>
        change((draft) => {
          const user = findUser(draft, input.user, status === "suspended" ? "take" : "give");
          if (!user && status === "active") throw noSuchUser(draft, input.user);
          if (!user && isDeleted(draft.base, input.user)) {
            const output = { user: input.user, status, previous_status: null };
            return { kind: "done", output, warning: NOTHING_TO_TAKE };
          }
          // Service keys can act for anyone, and single sign-on admits new people, so an unlisted one is stopped too.
          const id = user?.id ?? input.user;
          draft.put("users", { ...user, id, status });
          const warning = user ? undefined : `There was no user "${id}", so one was added as suspended. Check the id`;
          return { kind: "done", output: { user: id, status, previous_status: user?.status ?? null }, warning };
        }),
    };
  };
};

const groups = z.array(labelSchema(256)).optional();
const upsertParameters = z.object({
  user: userParameter,
  name: labelSchema().optional(),
  role: roleSchema.optional(),
  groups,
  add_groups: groups,
  remove_groups: groups,
  attributes: jsonObjectSchema.optional(),
});

export const upsertUser: StepCompiler<StepOf<"upsert_user">> = (step, shape) => {
  const template = compileParameters(step, shape, upsertParameters);
  return (ctx) => {
    const input = template(ctx);
    const { name, role, add_groups = [], remove_groups = [] } = input;
    return {
      input,
      run: ({ change }) =>
        change((draft) => {
          const onlyTakes = remove_groups.length > 0 && add_groups.length === 0 && !input.groups && !role;
          const known = findUser(draft, input.user, onlyTakes ? "take" : "give");
          const id = known?.id ?? input.user;
          // A late or repeated event must not bring someone back.
          if (!known && isDeleted(draft.base, id)) {
            if (!onlyTakes) throw noSuchUser(draft, id);
            return { kind: "done", output: { user: id, created: false, groups: [] }, warning: NOTHING_TO_TAKE };
          }
          const joined = new Set([...(input.groups ?? known?.groups ?? []), ...add_groups]);
          const groups = [...joined].filter((group) => !remove_groups.includes(group));
          const attributes = { ...known?.attributes, ...input.attributes };
          draft.put("users", { ...known, id, ...(name && { name }), ...(role && { role }), groups, attributes });
          const warning = known?.status === "suspended" ? "The user is suspended, and stays so" : undefined;
          return { kind: "done", output: { user: id, created: !known, groups }, warning };
        }),
    };
  };
};
