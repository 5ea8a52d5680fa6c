import { hash, randomUUID } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import path from "node:path";
import type pg from "pg";
import { messageOf } from "@/lib/contracts/errors";
import { LISTENER_NAME } from "./key-fence";
import { PACKAGE_ROOT } from "./package-info";

const MIGRATIONS = path.join(PACKAGE_ROOT, "prisma", "migrations");
/** The lock that Prisma's own tools take. */
const PRISMA_LOCK = 72_707_369;

const CREATE_LEDGER = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id VARCHAR(36) PRIMARY KEY,
    checksum VARCHAR(64) NOT NULL,
    finished_at TIMESTAMPTZ,
    migration_name VARCHAR(255) NOT NULL,
    logs TEXT,
    rolled_back_at TIMESTAMPTZ,
    started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
    applied_steps_count INTEGER NOT NULL DEFAULT 0
  )`;

/** Applies `prisma/migrations`, all or none, without Prisma's schema engine, which is a separate download. */
export async function migrate(pool: pg.Pool, { besideReplicas = true } = {}): Promise<void> {
  const entries = await readdir(MIGRATIONS, { withFileTypes: true });
  const names = entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);
  const client = await pool.connect();
  try {
    await client.query("BEGIN");
    await client.query("SELECT pg_advisory_xact_lock($1)", [PRISMA_LOCK]);
    await client.query(CREATE_LEDGER);
    const { rows } = await client.query<{ name: string }>(
      "SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL",
    );
    const unknown = rows.find((row) => !names.includes(row.name));
    if (unknown) throw new Error(`it belongs to a newer release of Gatehouse (it has migration ${unknown.name})`);

    const missing = names.sort().filter((name) => !rows.some((row) => row.name === name));
    if (missing.length > 0 && !besideReplicas) await refuseBesideReplicas(client);
    for (const name of missing) {
      const sql = await readFile(path.join(MIGRATIONS, name, "migration.sql"), "utf8");
      await client.query(sql);
      await client.query(
        `INSERT INTO _prisma_migrations (id, checksum, finished_at, migration_name, applied_steps_count)
         VALUES ($1, $2, clock_timestamp(), $3, 1)`,
        [randomUUID(), hash("sha256", sql), name],
      );
    }
    await client.query("COMMIT");
    client.release();
  } catch (error) {
    client.release(true);
    throw new Error(`Cannot migrate the database: ${messageOf(error)}`, { cause: error });
  }
}

/** A command that only reads must not leave a running release unable to start again. */
async function refuseBesideReplicas(client: pg.ClientBase): Promise<void> {
  const { rowCount } = await client.query(
    "SELECT FROM pg_stat_activity WHERE datname = current_database() AND application_name = $1",
    [LISTENER_NAME],
  );
  if (!rowCount) return;
  throw new Error(
    "an older release of Gatehouse is running on it. Use that release's command, set GATEHOUSE_ADMIN_KEY, or start this release first",
  );
}
