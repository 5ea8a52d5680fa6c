import { SECTION_NAMES, SECTIONS, type SectionName } from "@/lib/contracts/config/document";
import type { KeyView } from "@/lib/contracts/identity";
import { parseJson, type JsonObject } from "@/lib/contracts/json";
import { settingsSchema } from "@/lib/contracts/config/settings";
import type { Cipher } from "@/lib/platform/crypto";
import type { Transaction } from "@/lib/platform/database";
import type { ApiKey, Resource } from "@/lib/platform/generated/client";
import { itemsOf, type Item } from "./items";
import { joinSecrets, type SecretEntry } from "./secrets";
import type { Sections, Snapshot } from "./snapshot";

export const secretsContext = (section: string, name: string) => `${section}/${name}`;

/** Reads only what changed since `previous`. The transaction must see one version throughout. */
export async function loadSnapshot(transaction: Transaction, cipher: Cipher, previous?: Snapshot): Promise<Snapshot> {
  const installation = await transaction.installation.findFirstOrThrow();
  // A version that went back means a restored database, of which nothing can be assumed.
  const known = previous && previous.version <= installation.configVersion ? previous : undefined;
  const changed = await transaction.resource.findMany({ where: { revision: { gt: known?.version ?? -1 } } });
  const counts = await transaction.resource.groupBy({ by: ["section"], _count: true });
  const keys = await transaction.apiKey.findMany({ where: { revokedAt: null }, orderBy: { id: "desc" } });
  const revoked = await transaction.signedInClient.findMany({
    where: { revokedAt: { not: null } },
    select: { id: true },
  });

  const sections: Partial<Record<SectionName, ReadonlyMap<string, Item>>> = {};
  for (const section of SECTION_NAMES) {
    const rows = changed.filter((row) => row.section === section);
    const count = counts.find((each) => each.section === section)?._count ?? 0;
    const before = known && itemsOf(known, section);
    if (before && rows.length === 0 && before.size === count) {
      sections[section] = before;
      continue;
    }
    const items = new Map(before);
    for (const row of rows) items.set(row.name, readItem(section, row, cipher));
    if (items.size > count) await dropDeleted(transaction, section, items);
    sections[section] = new Map([...items].sort(([left], [right]) => (left < right ? -1 : 1)));
  }

  return {
    ...(sections as Sections),
    version: installation.configVersion,
    settings: settingsSchema.parse(JSON.parse(installation.settings)),
    keys: new Map(keys.map((key) => [key.hash, keyView(key)])),
    revokedSignIns: new Set(revoked.map(({ id }) => id)),
    deletions: await loadDeletions(transaction, known),
  };
}

async function loadDeletions(transaction: Transaction, known: Snapshot | undefined): Promise<Snapshot["deletions"]> {
  const rows = await transaction.deletedUser.findMany({ where: { revision: { gt: known?.version ?? -1 } } });
  if (known && rows.length === 0) return known.deletions;
  const deletions = new Map(known?.deletions);
  for (const { userId: id, deletedAt, deletedBy } of rows)
    deletions.set(id, { id, deleted_at: deletedAt.toISOString(), deleted_by: deletedBy });
  return deletions;
}

async function dropDeleted(transaction: Transaction, section: SectionName, items: Map<string, Item>): Promise<void> {
  const rows = await transaction.resource.findMany({ where: { section }, select: { name: true } });
  const kept = new Set(rows.map((row) => row.name));
  for (const name of items.keys()) if (!kept.has(name)) items.delete(name);
}

function readItem(section: SectionName, row: Resource, cipher: Cipher): Item {
  const secrets = row.secrets ? cipher.decrypt(row.secrets, secretsContext(section, row.name)) : "[]";
  const stored = joinSecrets(parseJson(row.spec) as JsonObject, parseJson(secrets) as SecretEntry[]);
  // Parsing again fills in defaults that a later release added. What was once accepted is never dropped.
  const spec = (SECTIONS[section].schema.safeParse(stored).data ?? stored) as JsonObject;
  return { ...spec, revision: row.revision, updated_at: row.updatedAt.toISOString() };
}

export function keyView(key: ApiKey): KeyView {
  return {
    id: key.id,
    name: key.name,
    kind: key.kind as KeyView["kind"],
    hint: key.hint,
    user: key.userId,
    project: key.project,
    role: key.role as KeyView["role"],
    created_at: key.createdAt.toISOString(),
    created_by: key.createdBy,
    makers: key.makers,
  };
}
