import { randomUUID } from "node:crypto";
import pg from "pg";
import { startEmbeddedPostgres } from "@/lib/platform/embedded";

const URL_VARIABLE = "GATEHOUSE_TEST_POSTGRES";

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
  await runSql(postgres.url, "SELECT pg_reload_conf()");
  process.env[URL_VARIABLE] = postgres.url;
  return postgres;
}

/** The URL of a new, empty database on the tests' Postgres. */
export async function createDatabase(): Promise<string> {
  const url = new URL(process.env[URL_VARIABLE] ?? "");
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  await runSql(url.href, `CREATE DATABASE ${name} STRATEGY file_copy`);
  url.pathname = name;
  return url.href;
}
