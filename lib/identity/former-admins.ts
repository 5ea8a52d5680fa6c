import type { Author } from "@/lib/config/author";
import type { Edited } from "@/lib/config/section-rules";
import type { Snapshot } from "@/lib/config/snapshot";
import { GatehouseError } from "@/lib/contracts/errors";
import { ROLES, type Role, type User } from "@/lib/contracts/identity/people";
import { isDeleted } from "./deleted-users";

/** What became of someone who once acted as a super admin. Undefined while they still can. */
function fateOf(snapshot: Snapshot, id: string): string | undefined {
  const user = snapshot.users.get(id);
  if (!user) return isDeleted(snapshot, id) ? "was deleted" : undefined;
  if (user.status !== "active") return "is suspended";
  if (user.role === "super_admin") return undefined;
  // A key can be given a higher role than its user's. A demotion would have lowered it.
  const hasKey = [...snapshot.keys.values()].some((key) => key.user === id && key.role === "super_admin");
  return hasKey ? undefined : "is no longer a super admin";
}

const formerAdminsBehind = (snapshot: Snapshot, { makers = [], starters = [] }: Author) =>
  [...makers, ...starters].filter((id) => fateOf(snapshot, id));

/** What an admin left behind goes on working, but they may have a copy of it, so it must let nobody in. */
export function refuseWayBack(snapshot: Snapshot, author: Author, deed: string): void {
  const [id] = formerAdminsBehind(snapshot, author);
  if (id === undefined) return;
  const who = `${id}, who ${fateOf(snapshot, id)}`;
  throw new GatehouseError(
    "forbidden",
    author.makers?.includes(id)
      ? `This key may not ${deed}: it was made by ${who}. Sign in, or use a key that a current super admin made`
      : `This run may not ${deed}: it was started by, or with a key or a webhook secret from, ${who}. ` +
          "Replace that key or secret, and start a new run",
  );
}

const isAbove = (role: Role, other: Role) => ROLES.indexOf(role) < ROLES.indexOf(other);

/** Another admin's account would be a way back too, so only members may be added or reinstated. */
export function refuseReadmission({ base, author, before, after }: Edited<User>): void {
  if (!after) return;
  const isLetIn = after.status === "active" && before?.status !== "active";
  if (isAbove(after.role, before?.role ?? "member") || (isLetIn && after.role !== "member")) {
    refuseWayBack(base, author, `give "${after.id}" an admin's access`);
  } else if (isLetIn && formerAdminsBehind(base, author).includes(after.id)) {
    refuseWayBack(base, author, `let "${after.id}" back in`);
  }
}

export function keysLeftWarning(subject: string, id: string, count: number, noun = "key"): string {
  const keys = count === 1 ? `1 ${noun} that still works` : `${count} ${noun}s that still work`;
  return `${subject} made ${keys}. Revoke under People, or with POST /api/v1/users/${encodeURIComponent(id)}/revoke-keys`;
}

/** One warning for each former admin who made admin keys that can do more than they now may. */
export function adminKeysLeftBehind(snapshot: Snapshot): string[] {
  const counts = new Map<string, number>();
  for (const { kind, role, user, makers } of snapshot.keys.values()) {
    if (kind !== "admin" || (user !== null && snapshot.users.get(user)?.status !== "active")) continue;
    for (const id of makers.filter((maker) => fateOf(snapshot, maker))) {
      const maker = snapshot.users.get(id);
      if (maker?.status !== "active" || isAbove(role ?? "member", maker.role))
        counts.set(id, (counts.get(id) ?? 0) + 1);
    }
  }
  return [...counts].map(([id, count]) =>
    keysLeftWarning(`"${id}" ${fateOf(snapshot, id)}, but`, id, count, "admin key"),
  );
}
