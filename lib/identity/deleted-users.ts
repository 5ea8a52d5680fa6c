import type { Edited } from "@/lib/config/section-rules";
import type { Snapshot } from "@/lib/config/snapshot";
import { normalizeUserId } from "@/lib/contracts";
import type { DeletedUser, Grant, User } from "@/lib/contracts/identity/people";
import { isJsonObject, type Json } from "@/lib/contracts/json";
import type { Transaction } from "@/lib/platform/database";

/** An id that nobody has ever listed is not deleted: a service key may name it. */
export const isDeleted = ({ users, deletions }: Snapshot, id: string) => deletions.has(id) && !users.has(id);

export const deletedUsers = (snapshot: Snapshot): DeletedUser[] =>
  [...snapshot.deletions.values()].filter(({ id }) => isDeleted(snapshot, id));

/** For whatever would otherwise add the user by the way. */
export const deletedMessage = (id: string) =>
  `The user "${id}" was deleted. An admin must add them again first, under People or with POST /api/v1/users`;

/** Why nothing may be done in this user's name, if so. */
export function lockOutOf(snapshot: Snapshot, id: string): string | undefined {
  const user = snapshot.users.get(id);
  if (user) return user.status === "suspended" ? "The user is suspended" : undefined;
  return snapshot.deletions.has(id) ? "The user was deleted" : undefined;
}

/** Runs before the change raises the version, which is how replicas find the row. */
export async function noteDeletion(transaction: Transaction, userId: string, actor: string): Promise<void> {
  const { configVersion } = await transaction.installation.findFirstOrThrow({ select: { configVersion: true } });
  const deletion = { deletedAt: new Date(), deletedBy: actor, revision: configVersion + 1 };
  await transaction.deletedUser.upsert({ where: { userId }, create: { userId, ...deletion }, update: deletion });
}

/**
 * A user's grants go with them. Those that name the id later, as an old document does, go when it is added again,
 * unless that very request lists them.
 */
export function dropGrants({ base, before, after, drop, warn }: Edited<User>): void {
  const isBack = after && isDeleted(base, after.id);
  if (after && !isBack) return;
  if (isBack) warn(`The user "${after.id}" was deleted earlier, and is now added again`);
  for (const { name, user } of base.grants.values()) if (user === (after ?? before)?.id) drop("grants", name);
}

export function warnOfIdleGrant({ base, after, has, warn }: Edited<Grant>): void {
  if (!after?.user || !base.deletions.has(after.user) || has("users", after.user)) return;
  warn(`The grant "${after.name}" has no effect: the user "${after.user}" was deleted`);
}

const idOf = (user: Json) => (isJsonObject(user) && typeof user.id === "string" ? normalizeUserId(user.id.trim()) : "");
const usersIn = (document: Json | undefined) =>
  isJsonObject(document) && Array.isArray(document.users) ? document.users : [];

/**
 * For a document that is applied with nobody asking, as at each start. It adds a deleted user only when their entry is
 * new since `previous`. `left` has the ids that were left out.
 */
export function withoutDeletedUsers(snapshot: Snapshot, document: Json, previous?: Json) {
  const listedBefore = new Set(usersIn(previous ?? document).map(idOf));
  const isLeftOut = (user: Json) => listedBefore.has(idOf(user)) && isDeleted(snapshot, idOf(user));
  const left = usersIn(document).filter(isLeftOut).map(idOf);
  if (left.length === 0 || !isJsonObject(document)) return { document, left };
  return { document: { ...document, users: usersIn(document).filter((user) => !isLeftOut(user)) }, left };
}
