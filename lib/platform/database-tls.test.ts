import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import pg from "pg";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { resolvePostgresUrl } from "@/lib/sdk/storage/postgres-tls";
import { createAuthority } from "@/lib/testing/extensions/certificates";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { createDatabase, runSql } from "@/lib/testing/postgres";
import { openDatabase } from "./database";
import { startEmbeddedPostgres } from "./embedded";

const folder = fs.mkdtempSync(path.join(tmpdir(), "gatehouse-tls-"));
const [OWN, OTHER] = ["own.crt", "other.crt"].map((name) => path.join(folder, name));
let postgres;

/** Its database `postgres` takes both ways, `secure` only TLS, and `template1` only plain connections. */
beforeAll(async () => {
  const authority = createAuthority("Private");
  fs.writeFileSync(OWN, authority.ca);
  fs.writeFileSync(OTHER, createAuthority("Other").ca);
  postgres = await startEmbeddedPostgres(path.join(folder, "data"));
  const cluster = path.join(folder, "data", "postgres");
  const { cert, key } = authority.issue("database");
  const hba = ["host postgres", "hostssl secure", "hostnossl template1"].map((rule) => `${rule} all all scram-sha-256`);
  for (const [name, text] of Object.entries({ "server.crt": cert, "server.key": key, "pg_hba.conf": hba.join("\n") })) {
    fs.writeFileSync(path.join(cluster, name), text, { mode: 0o600 });
    fs.chownSync(path.join(cluster, name), fs.statSync(cluster).uid, fs.statSync(cluster).gid);
  }
  for (const sql of ["CREATE DATABASE secure", "ALTER SYSTEM SET ssl = on", "SELECT pg_reload_conf()"])
    await runSql(postgres.url, sql);
  await vi.waitUntil(async () => (await runSql(postgres.url, "SHOW ssl"))[0].ssl === "on", 30_000);
}, 60_000);
afterAll(async () => {
  await postgres?.close();
  fs.rmSync(folder, { recursive: true, force: true });
});

const urlOf = (rest) => postgres.url.replace(/postgres$/, rest);

async function wayOf(url, environment = {}) {
  const client = new pg.Client(await resolvePostgresUrl(url, pg.Client, { HOME: folder, ...environment }));
  await client.connect();
  const { rows } = await client.query("SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()");
  await client.end();
  return rows[0].ssl ? "tls" : "plain";
}

test.for([
  ["postgres", /^tls/],
  ["postgres?sslmode=disable", /^plain/],
  ["postgres?sslmode=allow", /^plain/],
  ["secure?sslmode=allow", /^tls/],
  ["postgres?sslmode=prefer", /^tls/],
  ["template1?sslmode=prefer", /^plain/],
  ["absent?sslmode=prefer", /^with TLS: no pg_hba.*; without: no pg_hba/],
  ["postgres?sslmode=require", /^tls/],
  ["template1?sslmode=require", /no pg_hba/],
  ["postgres?sslmode=require&sslrootcert=OTHER", /certificate/],
  ["postgres?sslmode=require&sslrootcert=/no/such/file", /^sslrootcert cannot be read/],
  ["postgres?sslmode=verify-ca", /certificate/],
  ["postgres?sslmode=verify-ca&sslrootcert=OTHER", /certificate/],
  ["postgres?sslmode=verify-ca&sslrootcert=OWN&host=localhost", /^tls/],
  ["postgres?sslmode=verify-full&sslrootcert=OWN&host=localhost", /altnames/],
  ["postgres?sslmode=verify-full&sslrootcert=OWN", /^tls/],
  ["postgres?sslrootcert=system", /certificate/],
  ["postgres?sslmode=require&sslrootcert=system", /needs sslmode=verify-full/],
  ["postgres?ssl=true", /certificate/],
  ["postgres?sslmode=no-verify", /^tls/],
  ["postgres?sslmode=required", /^sslmode is "required"/],
])("%s", async ([rest, outcome]) => {
  const url = urlOf(rest.replace("OWN", OWN).replace("OTHER", OTHER));
  expect(await wayOf(url).catch((error) => error.message)).toMatch(outcome);
});

test("the environment fills in what the URL leaves out", async () => {
  await expect(wayOf(urlOf("postgres"), { PGSSLMODE: "require", PGSSLROOTCERT: OTHER })).rejects.toThrow("certificate");
  expect(await wayOf(urlOf("postgres?sslmode=disable"), { PGSSLMODE: "verify-full" })).toBe("plain");
});

test("against a server without TLS, prefer connects and require does not", async () => {
  const url = await createDatabase();
  expect(await wayOf(`${url}?sslmode=prefer`)).toBe("plain");
  await expect(openDatabase(`${url}?sslmode=require`)).rejects.toThrow(/^Cannot use the database.*not support SSL/);
});

test("every connection of Gatehouse follows the URL", async () => {
  const gatehouse = await startGatehouse({ DATABASE_URL: urlOf("secure?sslmode=require") });
  onTestFinished(gatehouse.stop);
  await gatehouse.runtime.database.auditConnection.run({ text: "SELECT 1" });
  const ways = "SELECT DISTINCT application_name, ssl FROM pg_stat_activity JOIN pg_stat_ssl USING (pid)";
  expect(await runSql(postgres.url, `${ways} WHERE application_name LIKE 'gatehouse%' ORDER BY 1`)).toEqual([
    { application_name: "gatehouse", ssl: true },
    { application_name: "gatehouse listener", ssl: true },
  ]);
  expect(gatehouse.runtime.database.warning).toBeUndefined();
});
