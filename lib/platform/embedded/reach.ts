import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import pg from "pg";
import { storedSecret } from "@/lib/platform/data-dir";
import { clusterOf, readPidFile } from "./cluster";

const LOGIN = { user: "gatehouse", host: "127.0.0.1", database: "postgres" };
const TIMEOUT_MS = 5000;

export const passwordOf = (dataDir: string) => storedSecret(dataDir, "postgres-password");
export const urlOf = (dataDir: string, port: number) =>
  `postgres://${LOGIN.user}:${passwordOf(dataDir)}@${LOGIN.host}:${port}/${LOGIN.database}`;

async function query(dataDir: string, port: number, text: string, values?: unknown[]): Promise<unknown[]> {
  let isScram = false;
  const client = new pg.Client({
    ...LOGIN,
    port,
    ssl: false,
    connectionTimeoutMillis: TIMEOUT_MS,
    query_timeout: TIMEOUT_MS,
    // Anything may have the port by now, and only SCRAM keeps the password from it.
    password: () => (isScram ? passwordOf(dataDir) : "withheld"),
  });
  client.connection.once("authenticationSASL", () => (isScram = true));
  try {
    await client.on("error", () => undefined).connect();
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/**
 * The Postgres that `postmaster.pid` names, if it answers from here and works on this very folder. A copy of the folder
 * has the same port and password, so it must see a file that is made for the question.
 */
export async function reachPostgres(dataDir: string): Promise<{ pid: number; port: number } | undefined> {
  const named = readPidFile(clusterOf(dataDir));
  if (!named?.port) return undefined;
  // Postgres's own tools pass over files with this prefix.
  const name = `pgsql_tmp_${randomUUID()}`;
  const file = path.join(clusterOf(dataDir), name);
  fs.writeFileSync(file, "");
  try {
    return await query(dataDir, named.port, "SELECT pg_stat_file($1)", [name]).then(
      () => named,
      () => undefined,
    );
  } finally {
    fs.rmSync(file, { force: true });
  }
}

/** Has a Postgres that was just reached signal itself, since its id may mean another process here. */
export async function askToStop(dataDir: string, { pid, port }: { pid: number; port: number }): Promise<void> {
  if (!Number.isInteger(pid) || pid <= 0) return;
  const command = process.platform === "win32" ? `taskkill /F /PID ${pid}` : `kill -s INT ${pid}`;
  // It ends this connection as it stops.
  await query(dataDir, port, `COPY (SELECT WHERE false) TO PROGRAM '${command}'`).catch(() => undefined);
}
