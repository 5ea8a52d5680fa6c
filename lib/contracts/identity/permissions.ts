import type { Role } from "./people";

const ROLES_WITH = {
  /** One's own keys and connections. */
  own: ["super_admin", "reviewer", "member"],
  /** Configuration and audit. */
  read: ["super_admin", "reviewer"],
  /** Approvals. */
  decide: ["super_admin", "reviewer"],
  /** Every change, and every call made in another's name. */
  write: ["super_admin"],
} as const satisfies Record<string, readonly Role[]>;

export type Permission = keyof typeof ROLES_WITH;

export function can(role: Role, permission: Permission): boolean {
  return (ROLES_WITH[permission] as readonly Role[]).includes(role);
}
