import type { SectionRules } from "@/lib/config/section-rules";
import { GatehouseError } from "@/lib/contracts/errors";
import { DEFAULT_PROJECT, ROLES, type Grant, type Project, type User } from "@/lib/contracts/identity/people";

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
  readOnly: ["has_password"],
  async onSave({ transaction, actor, before, after }) {
    if (!before) return;
    const userId = before.id;
    const isLockedOut = after?.status !== "active";
    if (actor === userId && before.role === "super_admin" && (isLockedOut || after.role !== before.role)) {
      throw new GatehouseError("conflict", "You cannot suspend, demote or delete yourself: ask another super admin");
    }
    const higherRoles = after ? ROLES.slice(0, ROLES.indexOf(after.role)) : [];
    if (after && higherRoles.includes(before.role)) {
      await transaction.apiKey.updateMany({ where: { userId, role: { in: higherRoles } }, data: { role: after.role } });
    }
    if (!isLockedOut) return;
    await transaction.session.deleteMany({ where: { userId } });
    await transaction.passwordLink.deleteMany({ where: { userId } });
    if (after) return;
    // Someone added later under the same id must inherit nothing.
    await transaction.account.deleteMany({ where: { userId } });
    await transaction.apiKey.updateMany({ where: { userId, revokedAt: null }, data: { revokedAt: new Date() } });
  },
};

export const grantRules: SectionRules<Grant> = {
  references: (grant) => [{ path: "server", section: "servers", name: grant.server }],
};
