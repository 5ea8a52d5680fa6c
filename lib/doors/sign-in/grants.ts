import { validate as isUuid } from "uuid";
import type { Author } from "@/lib/config/author";
import type { Saved } from "@/lib/config/section-rules";
import type { ConfigStore } from "@/lib/config/store";
import type { SignedInClientQuery, SignedInClientView } from "@/lib/contracts/doors/sign-in";
import type { Page } from "@/lib/contracts";
import { GatehouseError } from "@/lib/contracts/errors";
import type { User } from "@/lib/contracts/identity/people";
import { can } from "@/lib/contracts/identity/permissions";
import type { Configured } from "@/lib/config";
import { activeUser, type AdminPrincipal } from "@/lib/identity/principal";
import type { Database, Transaction } from "@/lib/platform/database";
import type { SignedInClient } from "@/lib/platform/generated/client";
import { newId } from "@/lib/platform/ids";
import { newestFirst, timePage } from "@/lib/platform/keyset";
import { publisherOf } from "./clients";
import { LIFETIMES, secondsFromNow } from "./metadata";

const SECTION = "signed_in_clients";
/** A row must outlast its access tokens, also on a replica whose clock is behind. */
const TOKEN_MARGIN = 2 * LIFETIMES.accessToken;

function viewOf(row: SignedInClient): SignedInClientView {
  return {
    id: row.id,
    time: row.time.toISOString(),
    user: row.userId,
    client_id: row.clientId,
    name: row.name,
    publisher: publisherOf(row.clientId),
    destination: row.destination,
    renewed_at: row.renewedAt?.toISOString() ?? null,
  };
}

/** Gives its id. The change log keeps which client that stands for. */
export async function createGrant(
  config: ConfigStore,
  facts: Pick<SignedInClient, "userId" | "clientId" | "name" | "destination">,
): Promise<string> {
  const id = newId();
  await config.change(facts.userId, async ({ base, transaction, notes }) => {
    activeUser(base, facts.userId);
    const data = { ...facts, id, time: new Date(), expiresAt: secondsFromNow(TOKEN_MARGIN) };
    const after = viewOf(await transaction.signedInClient.create({ data }));
    notes.push({ section: SECTION, name: id, action: "create", before: null, after, changed: [] });
  });
  return id;
}

export async function noteRenewal({ pool }: Database, id: string): Promise<void> {
  await pool.query(
    `UPDATE signed_in_clients SET renewed_at = now(),
       expires_at = least(now() + make_interval(secs => $2), time + make_interval(secs => $3))
     WHERE id = $1 AND revoked_at IS NULL`,
    [id, LIFETIMES.refreshToken, LIFETIMES.grant + TOKEN_MARGIN],
  );
}

async function revoke(transaction: Transaction, where: { id: string } | { userId: string }): Promise<SignedInClient[]> {
  await transaction.signInRecord.deleteMany({ where: { grant: where } });
  return transaction.signedInClient.updateManyAndReturn({
    where: { ...where, revokedAt: null },
    data: { revokedAt: new Date(), expiresAt: secondsFromNow(TOKEN_MARGIN) },
  });
}

/** As a configuration change, which is how every replica learns of it. */
export async function endGrant(config: ConfigStore, author: Author | string, id: string): Promise<void> {
  await config.change(author, async ({ transaction, notes }) => {
    for (const row of await revoke(transaction, { id }))
      notes.push({ section: SECTION, name: id, action: "delete", before: viewOf(row), after: null, changed: [] });
  });
}

export async function signOutLockedUser({ transaction, before, after }: Saved<User>): Promise<void> {
  if (before && after?.status !== "active") await revoke(transaction, { userId: before.id });
}

const visibleTo = ({ role, user }: AdminPrincipal) => ({
  revokedAt: null,
  renewedAt: { not: null },
  expiresAt: { gt: new Date() },
  ...(!can(role, "read") && { userId: user ?? "" }),
});

export async function listSignedInClients(
  { database }: Configured,
  admin: AdminPrincipal,
  query: SignedInClientQuery,
): Promise<Page<SignedInClientView>> {
  const { where, ...order } = newestFirst(query);
  const rows = await database.prisma.signedInClient.findMany({
    where: { AND: [where, visibleTo(admin), { userId: query.user }] },
    ...order,
  });
  return timePage(rows.map(viewOf), query.limit);
}

export async function revokeSignedInClient(parts: Configured, admin: AdminPrincipal, id: string): Promise<void> {
  const { signedInClient } = parts.database.prisma;
  const row = isUuid(id) ? await signedInClient.findFirst({ where: { id, ...visibleTo(admin) } }) : null;
  if (!row) throw new GatehouseError("not_found", "There is no such signed-in client");
  if (!can(admin.role, "write") && row.userId !== admin.user) {
    throw new GatehouseError("forbidden", "Only a super admin can revoke someone else's client");
  }
  await endGrant(parts.config, admin, id);
}

export async function dropExpired({ prisma }: Database): Promise<void> {
  const where = { expiresAt: { lt: new Date() } };
  await prisma.signedInClient.deleteMany({ where });
  await prisma.signInRecord.deleteMany({ where });
}
