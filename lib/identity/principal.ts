import { oncePer, type Snapshot } from "@/lib/config/snapshot";
import { normalizeUserId } from "@/lib/contracts";
import { GatehouseError } from "@/lib/contracts/errors";
import type { Me } from "@/lib/contracts/identity";
import type { Role, User } from "@/lib/contracts/identity/people";
import type { Caller } from "@/lib/engine";
import { VERSION } from "@/lib/platform/package-info";
import type { ProcessSettings } from "@/lib/platform/settings";

/** Someone at the dashboard, or an admin key. */
export interface AdminPrincipal {
  readonly kind: "admin";
  readonly role: Role;
  readonly user: string | null;
  /** Who the change log names. */
  readonly actor: string;
  /** Set when a cookie, not a key, proved it. */
  readonly sessionId?: string;
  /** Set for a stored key, with the people who made it. */
  readonly keyId?: string;
  readonly makers?: readonly string[];
}

export interface AgentPrincipal {
  readonly kind: "agent";
  readonly user: string;
  readonly project: string;
  readonly keyId?: string;
}

export interface ServicePrincipal {
  readonly kind: "service";
  readonly project: string;
  readonly keyId: string;
  /** Who records name as acting for the user. */
  readonly actor: string;
}

export type Principal = AdminPrincipal | AgentPrincipal | ServicePrincipal;

const factsOf = oncePer(({ id, groups, attributes }: User): Caller["user"] => ({ id, groups, attributes }));

const NO_FACTS = { groups: [], attributes: {} };

/** What hooks see of a user. One that Gatehouse does not know has no groups or attributes. */
export function callerOf(snapshot: Snapshot, userId: string, project: string): Caller {
  const id = snapshot.users.has(userId) ? userId : normalizeUserId(userId.trim());
  const user = snapshot.users.get(id);
  return { project, user: user ? factsOf(user) : { id, ...NO_FACTS } };
}

export function activeUser(snapshot: Snapshot, id: string): User {
  const user = snapshot.users.get(id);
  if (user?.status !== "active") throw new GatehouseError("unauthenticated", "This user is suspended");
  return user;
}

export function describeViewer({ user, role }: AdminPrincipal, settings: ProcessSettings): Me {
  return { user, role, base_url: settings.baseUrl, allow_stdio: settings.allowStdio, version: VERSION };
}
