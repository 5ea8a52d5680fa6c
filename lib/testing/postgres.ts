import { randomUUID } from "node:crypto";
import pg from "pg";
import { startEmbeddedPostgres } from "@/lib/platform/embedded";
import { migrate } from "@/lib/platform/migrate";

const URL_VARIABLE = "GATEHOUSE_TEST_POSTGRES";
const MIGRATED = "migrated";

export async function runSql(url: string, text: string, values?: unknown[]) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

export async function startSharedPostgres(dataDir: string) {
  const postgres = await startEmbeddedPostgres(dataDir);
  // No test cuts the power, and waiting for the disk would only slow them.
  await runSql(postgres.url, "ALTER SYSTEM SET fsync = off");
  // It would keep visiting the databases of all the tests that have ended.
  await runSql(postgres.url, "ALTER SYSTEM SET autovacuum = off");
  await runSql(postgres.url, "SELECT pg_reload_conf()");
  process.env[URL_VARIABLE] = postgres.url;

  const pool = new pg.Pool({ connectionString: await copyDatabase("template1", MIGRATED) });
  await migrate(pool).finally(() => pool.end());
  return postgres;
}

/** The URL of a new, empty database on the tests' Postgres. */
export const createDatabase = () => copyDatabase("template1");

/** The same, with the migrations applied and nothing else. */
export const createMigratedDatabase = () => copyDatabase(MIGRATED);

async function copyDatabase(template: string, name = `test_${randomUUID().replaceAll("-", "")}`): Promise<string> {
  const url = new URL(process.env[URL_VARIABLE] ?? "");
  await runSql(url.href, `CREATE DATABASE ${name} TEMPLATE ${template} STRATEGY file_copy`);
  url.pathname = name;
  return url.href;
}
