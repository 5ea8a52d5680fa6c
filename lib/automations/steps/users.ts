import { z } from "zod";
import type { Draft } from "@/lib/config/draft";
import type { StepOf } from "@/lib/contracts/automations-steps";
import { jsonObjectSchema, labelSchema } from "@/lib/contracts/common";
import { GatehouseError } from "@/lib/contracts/errors";
import { roleSchema, type User } from "@/lib/contracts/people";
import { compileParameters, userParameter, type StepCompiler } from "./step";

/** Taking access away also finds the one user whose id differs only in case. Giving it needs the very id. */
export function findUser(draft: Draft, id: string, purpose: "give" | "take"): User | undefined {
  const exact = draft.get("users", id);
  if (exact || purpose === "give") return exact;
  const [alike, ...others] = [...draft.base.users.keys()].filter((known) => known.toLowerCase() === id.toLowerCase());
  return alike === undefined || others.length > 0 ? undefined : draft.get("users", alike);
}

export const noSuchUser = (id: string) => new GatehouseError("not_found", `There is no user "${id}"`);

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
          if (!user) throw noSuchUser(input.user);
          draft.put("users", { ...user, status });
          return { kind: "done", output: { user: user.id, status, previous_status: user.status } };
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
    const { user: id, name, role, add_groups = [], remove_groups = [] } = input;
    return {
      input,
      run: ({ change }) =>
        change((draft) => {
          const known = draft.get("users", id);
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
