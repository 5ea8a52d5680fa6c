// Owns the signed hash chains that make the audit and the change log tamper-evident: sealing, verifying and expiry.
import { GatehouseError } from "@/lib/contracts/errors";
import type { RetiredAuditKey, Verification } from "@/lib/contracts/audit/seals";
import type { Cipher } from "@/lib/platform/crypto";
import type { Database } from "@/lib/platform/database";
import { log } from "@/lib/platform/log";
import { repeat } from "@/lib/platform/repeat";
import { inSnapshot } from "@/lib/platform/snapshot-read";
import { TRAIL_HEADER } from "./format";
import { SealKeys } from "./keys";
import { expireCalls } from "./retention";
import { Sealer } from "./sealer";
import { readTrail } from "./trail";
import { verifyDatabase } from "./verify-database";

const SEAL_EVERY_MS = 2000;
const EXPIRE_EVERY_MS = 5000;
const DAY_MS = 86_400_000;
/** Each reading of the whole trail holds a database connection until it ends. */
const MAX_READERS = 4;

interface SealParts {
  readonly database: Database;
  readonly cipher: Cipher;
  readonly sealKeys: SealKeys;
  readonly serving: boolean;
  /** Null keeps calls for good. */
  retentionDays(): number | null;
}

export function startSeals({ database, cipher, sealKeys: keys, serving, retentionDays }: SealParts) {
  const sealer = new Sealer(database, keys);
  let readers = 0;

  async function expire(stopped: AbortSignal): Promise<void> {
    const days = retentionDays();
    if (days !== null) await expireCalls(database, keys, new Date(Date.now() - days * DAY_MS), stopped);
  }
  const upkeep = serving
    ? [
        repeat("sealing the audit", SEAL_EVERY_MS, (stopped) => sealer.sealAll(stopped)),
        repeat("deleting expired records", EXPIRE_EVERY_MS, expire),
      ]
    : [];

  function checkRoom(): void {
    if (readers >= MAX_READERS)
      throw new GatehouseError("unavailable", `${readers} verifications or sealed exports are already running`);
  }

  async function* lines(): AsyncGenerator<string> {
    // Again, because exports asked for at once all found room before any had begun.
    checkRoom();
    readers++;
    try {
      yield `${JSON.stringify(TRAIL_HEADER)}\n`;
      const made = new Map(sealer.made);
      for await (const items of inSnapshot(database.pool, (client) => readTrail(client, keys, made))) {
        yield items.map((item) => `${JSON.stringify(item)}\n`).join("");
      }
    } finally {
      readers--;
    }
  }

  return {
    publicKey: keys.publicKey,
    retiredKeys: cipher.retired.map((retired) => ({
      public_key: new SealKeys(retired.cipher).publicKey,
      retired_at: retired.time,
      last_seals: retired.lastSeals as RetiredAuditKey["last_seals"],
    })),
    async verify(): Promise<Verification> {
      await sealer.sealAll();
      checkRoom();
      readers++;
      return verifyDatabase(database.pool, keys, new Map(sealer.made)).finally(() => readers--);
    },
    /** The whole audit with its seals, as JSON Lines. */
    exportTrail: () => sealer.sealAll().then(checkRoom).then(lines),
    async close(): Promise<void> {
      await Promise.all(upkeep.map((task) => task.stop()));
      await sealer
        .sealAll()
        .catch((error) => log.warn({ err: error }, "the last records will be sealed at the next start"));
    },
  };
}
