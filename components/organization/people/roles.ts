import { humanize } from "@/components/kit/ui/format";
import { ROLES, type Role } from "@/lib/contracts/identity/people";

export const ROLE_DESCRIPTIONS: Record<Role, string> = {
  super_admin: "Changes everything.",
  reviewer: "Reads configuration and audit, and decides approvals.",
  member: "Sees only their own keys and connections.",
};

export const ROLE_OPTIONS = ROLES.toReversed().map((role) => ({
  value: role,
  label: humanize(role),
  description: ROLE_DESCRIPTIONS[role],
}));
