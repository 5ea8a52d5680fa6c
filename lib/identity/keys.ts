import { validate as isUuid } from "uuid";
import type { Author } from "@/lib/config/author";
import type { Draft } from "@/lib/config/draft";
import { keyView } from "@/lib/config/load-snapshot";
import { oncePer, type Snapshot } from "@/lib/config/snapshot";
import type { ConfigStore } from "@/lib/config/store";
import { GatehouseError, invalid } from "@/lib/contracts/errors";
import type { CreatedKey, KeyView, NewKey } from "@/lib/contracts/identity";
import { DEFAULT_PROJECT } from "@/lib/contracts/identity/people";
import { can } from "@/lib/contracts/identity/permissions";
import { randomToken, sha256 } from "@/lib/platform/crypto";
import { newId } from "@/lib/platform/ids";
import { deletedMessage, isDeleted } from "./deleted-users";
import { refuseWayBack } from "./former-admins";
import { holdersOf } from "./holders";
import { activeUser, type AdminPrincipal, type Principal } from "./principal";

export const KEY_PREFIX = "gth_";

/** A key has 256 random bits, so a fast hash is as safe as a slow one. A user it names is added if new. */
export async function createKey(config: ConfigStore, admin: AdminPrincipal, wanted: NewKey): Promise<CreatedKey> {
  const makers = holdersOf(admin);
  const key = `${KEY_PREFIX}${wanted.kind}_${randomToken()}`;
  const row = {
    id: newId(),
    name: wanted.name,
    kind: wanted.kind,
    hash: sha256(key),
    hint: key.slice(-4),
    userId: wanted.user ?? null,
    project: wanted.kind === "admin" ? null : (wanted.project ?? DEFAULT_PROJECT),
    role: wanted.role ?? null,
    createdAt: new Date(),
    revokedAt: null,
    createdBy: makers[0] ?? admin.actor,
    makers,
  };
  await config.change(admin, async (draft) => {
    refuseWayBack(draft.base, admin, "make keys");
    if (row.project && !draft.get("projects", row.project)) {
      throw invalid([{ path: "project", message: `There is no project "${row.project}"` }]);
    }
    if (row.userId && isDeleted(draft.base, row.userId)) {
      throw invalid([{ path: "user", message: deletedMessage(row.userId) }]);
    }
    if (row.userId && !draft.get("users", row.userId)) draft.put("users", { id: row.userId, role: wanted.role });
    await draft.transaction.apiKey.create({ data: row });
    draft.notes.push({
      section: "keys",
      name: row.name,
      action: "create",
      before: null,
      after: keyView(row),
      changed: [],
    });
  });
  return { ...keyView(row), key };
}

export async function revokeKey(config: ConfigStore, admin: AdminPrincipal, id: string): Promise<void> {
  await config.change(admin, async (draft) => {
    const row = isUuid(id) ? await draft.transaction.apiKey.findFirst({ where: { id, revokedAt: null } }) : null;
    if (!row || !maySee(admin, keyView(row))) throw new GatehouseError("not_found", "There is no such key");
    if (!can(admin.role, "write") && !isOwn(admin, keyView(row))) {
      throw new GatehouseError("forbidden", "Only a super admin can revoke someone else's key");
    }
    await revoke(draft, [keyView(row)]);
  });
}

/** Also those that were made with such a key. The user may be suspended or deleted. */
export async function revokeKeysMadeBy(config: ConfigStore, author: Author, user: string): Promise<KeyView[]> {
  let keys: KeyView[] = [];
  await config.change(author, async (draft) => {
    if (!draft.base.deletions.has(user)) draft.expect("users", user);
    keys = keysMadeBy(draft.base, user);
    await revoke(draft, keys);
  });
  return keys;
}

async function revoke({ transaction, notes }: Draft, keys: KeyView[]): Promise<void> {
  const ids = { in: keys.map((key) => key.id) };
  await transaction.apiKey.updateMany({ where: { id: ids }, data: { revokedAt: new Date() } });
  await transaction.passwordLink.deleteMany({ where: { keyId: ids } });
  for (const key of keys)
    notes.push({ section: "keys", name: key.name, action: "delete", before: key, after: null, changed: [] });
}

const keysByMaker = oncePer((keys: Snapshot["keys"]) => {
  const made = new Map<string, KeyView[]>();
  for (const key of keys.values()) {
    for (const maker of key.makers)
      made
        .set(maker, made.get(maker) ?? [])
        .get(maker)
        ?.push(key);
  }
  return made;
});

export const keysMadeBy = ({ keys }: Snapshot, user: string): KeyView[] => keysByMaker(keys).get(user) ?? [];

const keyIdsOf = oncePer((keys: Snapshot["keys"]) => new Set([...keys.values()].map((key) => key.id)));

/** `keyId` is that of a key or of a signed-in client that was good in `before`. */
export function wasRevoked(keyId: string | undefined, before: Snapshot, after: Snapshot): boolean {
  if (before === after || keyId === undefined) return false;
  return after.revokedSignIns.has(keyId) || (keyIdsOf(before.keys).has(keyId) && !keyIdsOf(after.keys).has(keyId));
}

const isOwn = (admin: AdminPrincipal, key: KeyView) => admin.user !== null && key.user === admin.user;
const maySee = (admin: AdminPrincipal, key: KeyView) => can(admin.role, "read") || isOwn(admin, key);

export function keysVisibleTo(snapshot: Snapshot, admin: AdminPrincipal): KeyView[] {
  return [...snapshot.keys.values()].filter((key) => maySee(admin, key));
}

/** Throws when the key's user is suspended. */
export function principalOfKey(snapshot: Snapshot, key: KeyView): Principal {
  const user = key.user === null ? undefined : activeUser(snapshot, key.user);
  const project = key.project ?? DEFAULT_PROJECT;
  if (key.kind === "service") return { kind: "service", project, keyId: key.id, actor: `key ${key.name}` };
  if (key.kind === "agent" && user) return { kind: "agent", user: user.id, project, keyId: key.id };

  const actor = user ? `${user.id} (key ${key.name})` : `key ${key.name}`;
  return { kind: "admin", role: key.role ?? "member", user: key.user, actor, keyId: key.id, makers: key.makers };
}
