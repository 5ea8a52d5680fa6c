import type { SectionRules } from "@/lib/config/section-rules";
import { GatehouseError } from "@/lib/contracts/errors";
import {
  DEFAULT_PROJECT,
  ROLES,
  userExtrasSchema,
  type Grant,
  type Project,
  type User,
} from "@/lib/contracts/identity/people";
import type { Transaction } from "@/lib/platform/database";
import { dropGrants, noteDeletion, warnOfIdleGrant } from "./deleted-users";
import { keysLeftWarning, refuseReadmission } from "./former-admins";

export const projectRules: SectionRules<Project> = {
  async onSave({ transaction, before, after }) {
    if (after || !before) return;
    if (before.name === DEFAULT_PROJECT) throw new GatehouseError("in_use", "The default project cannot be deleted");
    const keys = await transaction.apiKey.findMany({ where: { project: before.name, revokedAt: null } });
    if (keys.length === 0) return;
    const names = keys.map((key) => `key "${key.name}"`).join(", ");
    throw new GatehouseError("in_use", `The project "${before.name}" is used by ${names}`);
  },
};

export const userRules: SectionRules<User> = {
  readOnly: userExtrasSchema.keyof().options,
  onEdit(edited) {
    refuseReadmission(edited);
    dropGrants(edited);
  },
  async onSave({ transaction, author: { actor }, before, after, warn }) {
    if (!before) return;
    const userId = before.id;
    const isLockedOut = after?.status !== "active";
    const isDemoted = after !== undefined && ROLES.indexOf(after.role) > ROLES.indexOf(before.role);
    if (actor === userId && before.role === "super_admin" && (isLockedOut || isDemoted)) {
      throw new GatehouseError("conflict", "You cannot suspend, demote or delete yourself: ask another super admin");
    }
    if (isLockedOut || isDemoted) await endLinksMadeBy(transaction, before);
    if (isDemoted || !after || (isLockedOut && before.status === "active")) {
      await offerToRevoke(transaction, userId, warn);
    }
    if (isDemoted) {
      const higherRoles = ROLES.slice(0, ROLES.indexOf(after.role));
      await transaction.apiKey.updateMany({ where: { userId, role: { in: higherRoles } }, data: { role: after.role } });
    }
    if (!isLockedOut) return;
    await transaction.session.deleteMany({ where: { userId } });
    await transaction.passwordLink.deleteMany({ where: { userId } });
    if (after) return;
    await noteDeletion(transaction, userId, actor);
    // Someone added later under the same id must inherit nothing.
    await transaction.account.deleteMany({ where: { userId } });
    await transaction.apiKey.updateMany({ where: { userId, revokedAt: null }, data: { revokedAt: new Date() } });
  },
};

async function endLinksMadeBy(transaction: Transaction, { id, role }: User): Promise<void> {
  await transaction.passwordLink.deleteMany({ where: { makers: { has: id } } });
  // A first-admin link only sleeps while there is an admin, and must not wake when the last one goes.
  if (role === "super_admin" && (await transaction.account.count({ where: { userId: id } })) > 0) {
    await transaction.passwordLink.deleteMany({ where: { userId: null } });
  }
}

/** Others may depend on the keys that an admin made, so they are not revoked unasked. */
async function offerToRevoke(transaction: Transaction, id: string, warn: (message: string) => void): Promise<void> {
  const notTheirs = [{ userId: null }, { userId: { not: id } }];
  const count = await transaction.apiKey.count({ where: { makers: { has: id }, revokedAt: null, OR: notTheirs } });
  if (count > 0) warn(keysLeftWarning(`"${id}"`, id, count));
}

export const grantRules: SectionRules<Grant> = {
  onEdit: warnOfIdleGrant,
  references: (grant) => [{ path: "server", section: "servers", name: grant.server }],
};
