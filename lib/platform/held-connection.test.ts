import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { createDatabase, runSql } from "@/lib/testing/postgres";
import { freePort } from "./free-port";
import { HeldConnection } from "./held-connection";

let url, connection;
const hold = (timeoutMs, connectionString = url) =>
  (connection = new HeldConnection({ connectionString, application_name: "held" }, timeoutMs));
const note = { name: "note", text: "INSERT INTO notes VALUES (pg_backend_pid())" };
const HELD = "FROM pg_stat_activity WHERE application_name = 'held' AND datname = current_database()";
const sessions = async () => (await runSql(url, `SELECT pid ${HELD}`)).length;
const sessionsUsed = async () => (await runSql(url, "SELECT DISTINCT pid FROM notes")).length;

beforeAll(async () => {
  url = await createDatabase();
  await runSql(url, "CREATE TABLE notes (pid int)");
});
beforeEach(() => runSql(url, "TRUNCATE notes"));
afterEach(async () => {
  connection.close();
  await expect.poll(sessions).toBe(0);
});

test("statements share one session, until it is closed", async () => {
  hold(10_000);
  await connection.run(note);
  await connection.run(note);
  expect(await sessionsUsed()).toBe(1);
  connection.close();
  await expect(connection.run(note)).rejects.toThrow("closed");
});

test("it goes on after a failed statement, and after its session is ended", async () => {
  hold(10_000);
  await expect(connection.run({ text: "SELECT 1 / 0" })).rejects.toMatchObject({ code: "22012" });
  await connection.run(note);
  const sleeping = connection.run({ text: "SELECT pg_sleep(30)" }).catch((error) => error);
  await runSql(url, `SELECT pg_terminate_backend(pid) ${HELD}`);
  expect(await sleeping).toBeInstanceOf(Error);
  await connection.run(note);
  expect(await sessionsUsed()).toBe(2);
});

test("a statement that takes too long fails, and an idle session is let go", async () => {
  hold(1000);
  await expect(connection.run({ text: "SELECT pg_sleep(1.5)" })).rejects.toThrow(/timeout/);
  await connection.run(note);
  await expect.poll(sessions, { timeout: 5000 }).toBe(0);
  await connection.run(note);
  expect(await sessionsUsed()).toBe(2);
});

test("each statement fails while the database is away", async () => {
  hold(10_000, `postgres://nobody@127.0.0.1:${await freePort()}/none`);
  await expect(connection.run(note)).rejects.toThrow("ECONNREFUSED");
  await expect(connection.run(note)).rejects.toThrow("ECONNREFUSED");
});

test("it goes on after its certificate could not be read for a while", async () => {
  const file = path.join(mkdtempSync(path.join(tmpdir(), "gatehouse-held-")), "ca.pem");
  hold(10_000, `${url}?sslrootcert=${file}&sslmode=disable`);
  await expect(connection.run(note)).rejects.toThrow("ENOENT");
  writeFileSync(file, "");
  await connection.run(note);
  rmSync(path.dirname(file), { recursive: true });
  expect(await sessionsUsed()).toBe(1);
});

test("statements wait for the one that is under way, and outlive its failure", async () => {
  hold(10_000);
  const ends = await Promise.allSettled([note, { text: "SELECT 1 / 0" }, note].map((each) => connection.run(each)));
  expect(ends.map(({ status }) => status)).toEqual(["fulfilled", "rejected", "fulfilled"]);
  expect(await runSql(url, "SELECT pid FROM notes")).toHaveLength(2);
});
