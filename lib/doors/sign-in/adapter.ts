import type { Adapter, AdapterPayload } from "oidc-provider";
import { InvalidGrant } from "oidc-provider/lib/helpers/errors.js";
import type { Configured } from "@/lib/config";
import { sha256 } from "@/lib/platform/crypto";
import { endGrant, noteRenewal } from "./grants";
import { LIFETIMES, secondsFromNow } from "./metadata";

/** Of each kind. The oldest make way, so that a flood fills no disk and blocks nobody once it is over. */
const MAX_ANONYMOUS = 5000;

/** The official clients renew once for each call that meets an expired token, all with the same refresh token. */
const REUSE_SECONDS = 10;

const nothing = async () => undefined;

/** The dashboard's session says who is there, so the library's own is never kept. */
const FORGETFUL: Adapter = {
  upsert: nothing,
  find: nothing,
  findByUid: nothing,
  findByUserCode: nothing,
  consume: nothing,
  destroy: nothing,
  revokeByGrantId: nothing,
};

/** oidc-provider's storage. An id can be a token, so it is hashed, and a payload is encrypted. */
export function createAdapter(parts: Configured, kind: string): Adapter {
  if (kind === "Session") return FORGETFUL;
  const { cipher, database } = parts;
  const records = database.prisma.signInRecord;
  const keyOf = (id: string) => ({ kind, idHash: sha256(id) });
  const contextOf = (id: string) => `sign_in_records/${kind}/${sha256(id)}`;

  const dropOldestAnonymous = () =>
    database.pool.query(
      `DELETE FROM sign_in_records WHERE kind = $1 AND id_hash IN (
         SELECT id_hash FROM sign_in_records WHERE kind = $1 AND anonymous ORDER BY expires_at DESC OFFSET $2)`,
      [kind, MAX_ANONYMOUS],
    );

  const keepClient = (clientId: string) =>
    records.updateMany({
      where: { kind: "Client", idHash: sha256(clientId) },
      data: { anonymous: false, expiresAt: secondsFromNow(LIFETIMES.usedClient) },
    });

  /** Leaves one line of refresh tokens: those that a burst of renewals left over count as used from now on. */
  const retireLeftovers = (id: string) =>
    database.pool.query(
      `UPDATE sign_in_records SET consumed_at = 'epoch'
       WHERE kind = $1 AND consumed_at IS NULL AND expires_at < $3
         AND grant_id = (SELECT grant_id FROM sign_in_records WHERE kind = $1 AND id_hash = $2)`,
      [kind, sha256(id), secondsFromNow(LIFETIMES.refreshToken - REUSE_SECONDS)],
    );

  const isSpent = (consumedAt: Date | null) =>
    consumedAt !== null && (kind !== "RefreshToken" || consumedAt < secondsFromNow(-REUSE_SECONDS));

  return {
    // Ending a grant removes all its records, so `revokeByGrantId` has nothing left to do.
    ...FORGETFUL,
    async upsert(id, { jti: _jti, ...payload }, expiresIn) {
      const grantId = kind === "Grant" ? id : payload.grantId;
      const row = {
        payload: cipher.encrypt(JSON.stringify(payload), contextOf(id)),
        expiresAt: secondsFromNow(Math.min(expiresIn ?? LIFETIMES.unusedClient, LIFETIMES.grant)),
      };
      await records.upsert({
        where: { kind_idHash: keyOf(id) },
        create: { ...keyOf(id), ...row, grantId, anonymous: !grantId },
        update: row,
      });
      if (!grantId) await dropOldestAnonymous();
      else if (kind === "RefreshToken")
        await Promise.all([noteRenewal(database, grantId), keepClient(String(payload.clientId))]);
    },
    async find(id) {
      const row = await records.findFirst({ where: { ...keyOf(id), expiresAt: { gt: new Date() } } });
      if (!row) return undefined;
      const payload = JSON.parse(cipher.decrypt(row.payload, contextOf(id))) as AdapterPayload;
      return kind === "Client" ? payload : { ...payload, jti: id, consumed: isSpent(row.consumedAt) };
    },
    async consume(id) {
      const where = { ...keyOf(id), consumedAt: null };
      const { count } = await records.updateMany({ where, data: { consumedAt: new Date() } });
      if (kind === "RefreshToken") await retireLeftovers(id);
      // The library checks first and consumes later, so two requests with one code can both get this far.
      else if (count === 0) throw new InvalidGrant("already used");
    },
    async destroy(id) {
      if (kind === "Grant") await endGrant(parts.config, "authorization server", id);
      else await records.deleteMany({ where: keyOf(id) });
    },
  };
}
