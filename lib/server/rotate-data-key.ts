import { SecurityEvents } from "@/lib/audit/events";
import { openDataKeys } from "@/lib/platform/data-key";
import { openDatabase, type Database, type Transaction } from "@/lib/platform/database";
import { rewrapColumns } from "@/lib/platform/encrypted-columns";
import { shutOutReplicas } from "@/lib/platform/key-fence";
import { migrate } from "@/lib/platform/migrate";
import type { ProcessSettings } from "@/lib/platform/settings";
import { SealKeys } from "@/lib/seals/keys";
import { signAgain } from "@/lib/seals/reseal";
import { Sealer } from "@/lib/seals/sealer";

const LONGEST_MS = 86_400_000;

/** Replaces the data key in one transaction, or throws and changes nothing. No replica may be running. */
export async function rotateDataKey(settings: ProcessSettings, databaseUrl: string, actor: string) {
  const database = await openDatabase(databaseUrl, { fenced: false });
  try {
    const { rows } = await database.pool.query("SELECT WHERE to_regclass('installation') IS NOT NULL");
    if (rows.length === 0) throw new Error("Gatehouse has never started on this database, so it has no data key");
    // Asked twice, so that a refusal does not migrate the database under an older release.
    await database.prisma.$transaction(shutOutReplicas);
    await migrate(database.pool);
    return await database.prisma.$transaction((transaction) => rotate(database, transaction, settings, actor), {
      timeout: LONGEST_MS,
    });
  } finally {
    await database.close();
  }
}

async function rotate(database: Database, transaction: Transaction, settings: ProcessSettings, actor: string) {
  await shutOutReplicas(transaction);
  const old = await openDataKeys(transaction, settings);
  const oldKeys = new SealKeys(old.cipher);
  // No receipt of the old key is honoured after this.
  const lastSeals = await new Sealer(database, oldKeys).sealWithin(transaction);

  const cipher = await old.replace({ time: new Date().toISOString(), lastSeals });
  const keys = new SealKeys(cipher);
  const values = await rewrapColumns(transaction, old.cipher, cipher);
  const seals = await signAgain(transaction, oldKeys, keys);
  // Their cookies no longer open, and an old copy of the database has their ids.
  await transaction.session.deleteMany();

  const detail = {
    public_key: keys.publicKey,
    retired_public_key: oldKeys.publicKey,
    secret_key_changed: old.isUnderPreviousKey,
    values_encrypted: values,
    seals_signed: seals.signed,
    seals_altered: seals.altered,
  };
  await new SecurityEvents(database, keys).record({ type: "data_key_rotated", actor, detail }, transaction);
  await new Sealer(database, keys).sealWithin(transaction);
  return detail;
}
