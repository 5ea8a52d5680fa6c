import { startServer } from "@/lib/server";
import { freePort } from "@/lib/platform/free-port";
import { readSettings } from "@/lib/platform/settings";
import { ADMIN_KEY, adminClient, SECRET_KEY } from "./admin-client";
import { createMigratedDatabase, runSql } from "./postgres";

/**
 * A real Gatehouse inside the test's process, on a database of its own, without the dashboard's pages.
 * For a second replica, pass the first one's `databaseUrl` as `DATABASE_URL`.
 */
export async function startGatehouse(env: Record<string, string> = {}) {
  const port = env.PORT ?? String(await freePort());
  const databaseUrl = env.DATABASE_URL ?? (await createMigratedDatabase());
  const url = `http://127.0.0.1:${port}`;
  const defaults = { PORT: port, GATEHOUSE_URL: url, GATEHOUSE_ADMIN_KEY: ADMIN_KEY, GATEHOUSE_SECRET_KEY: SECRET_KEY };
  const { runtime, stop } = await startServer(readSettings({ ...defaults, DATABASE_URL: databaseUrl, ...env }));
  const sql = (text: string, values?: unknown[]) => runSql(databaseUrl, text, values);
  return { ...adminClient(url), runtime, databaseUrl, sql, stop };
}

export type TestGatehouse = Awaited<ReturnType<typeof startGatehouse>>;
