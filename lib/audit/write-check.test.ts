import { randomBytes } from "node:crypto";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import pg from "pg";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";
import { runSql } from "@/lib/testing/postgres";

let upstream;
beforeAll(async () => void (upstream = await startUpstream({ tools: { note: () => "Noted" } })));
afterAll(() => upstream.close());

async function start(env?) {
  const gatehouse = await startGatehouse(env);
  await gatehouse.apply({ servers: [{ name: "s", url: upstream.url }] });
  const key = await gatehouse.agentKey();
  return {
    ...gatehouse,
    call: async (input = {}) => (await gatehouse.callTool(key, "s_note", input)).result.content[0].text,
    async health() {
      const { status, body } = await gatehouse.request("GET", "/api/health", undefined, { key: null });
      return status === 200 ? "ok" : `${status} ${body.error.message}`;
    },
  };
}

/** Health must turn before any call is made, both ways. */
async function expectOutage(gatehouse, cause, mend, input?) {
  await expect.poll(gatehouse.health).toMatch(new RegExp(`^503 .*${cause}`));
  expect((await gatehouse.request("GET", "/hook-server/health")).status).toBe(503);
  if (input) expect(await gatehouse.call(input)).toContain("The audit record could not be written");
  await mend();
  await expect.poll(gatehouse.health, { timeout: 30_000 }).toBe("ok");
  expect(await gatehouse.call()).toBe("Noted");
  expect(await gatehouse.api("POST", "/audit/verify")).toMatchObject({ ok: true });
}

describe("health", () => {
  let gatehouse;
  beforeAll(async () => void (gatehouse = await start()));
  afterAll(() => gatehouse.stop());

  test("a flood shares its trials, which leave nothing behind", async () => {
    const trials = vi.spyOn(gatehouse.runtime.database.auditConnection, "run");
    onTestFinished(() => trials.mockRestore());
    const began = performance.now();
    for (let wave = 0; wave < 4; wave++)
      expect(new Set(await Promise.all(Array.from({ length: 50 }, gatehouse.health)))).toEqual(new Set(["ok"]));
    expect(trials.mock.calls.length).toBeLessThanOrEqual(Math.ceil((performance.now() - began) / 1000));
    const left = "SELECT 1 FROM tool_calls UNION SELECT 1 FROM audit_receipts WHERE chain = 'calls'";
    expect(await gatehouse.sql(left)).toEqual([]);
  });

  test.each([
    [
      "refuses them",
      "ALTER TABLE tool_calls ADD CONSTRAINT no CHECK (false) NOT VALID",
      "ALTER TABLE tool_calls DROP CONSTRAINT no",
    ],
    ["is missing", "ALTER TABLE audit_receipts RENAME TO aside", "ALTER TABLE aside RENAME TO audit_receipts"],
  ])("says that the audit table %s", async (cause, fault, repair) => {
    await gatehouse.sql(fault);
    await expectOutage(gatehouse, cause, () => gatehouse.sql(repair), {});
  });

  test("says that the audit table is locked", async () => {
    const holder = new pg.Client(gatehouse.databaseUrl);
    await holder.connect();
    await holder.query("BEGIN; LOCK tool_calls IN SHARE MODE");
    await expectOutage(gatehouse, "is locked", () => holder.end());
  });

  test("says that the database is read-only, and no session stays so afterwards", async () => {
    const name = new URL(gatehouse.databaseUrl).pathname.slice(1);
    const outside = (sql) => runSql(new URL("/postgres", gatehouse.databaseUrl).href, sql);
    await outside(`ALTER DATABASE ${name} SET default_transaction_read_only = on`);
    await outside(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '${name}'`);
    await expect.poll(() => gatehouse.runtime.database.pool.query("SELECT 1")).toBeDefined();
    await expect(gatehouse.apply({ projects: [{ name: "eu" }] })).rejects.toThrow();
    await expectOutage(gatehouse, "read-only", () => outside(`ALTER DATABASE ${name} RESET ALL`), {});
  });
});

test("health says that the disk is full, and turns back when there is room", { timeout: 90_000 }, async ({ skip }) => {
  const disk = fs.mkdtempSync(path.join(tmpdir(), "gatehouse-disk-"));
  onTestFinished(() => fs.rmdirSync(disk));
  skip(spawnSync("mount", ["-t", "tmpfs", "-o", "size=80m", "none", disk]).status !== 0, "mounting is not permitted");
  onTestFinished(() => void execFileSync("umount", ["--lazy", disk]));
  const gatehouse = await start({ DATABASE_URL: "", GATEHOUSE_DATA_DIR: disk });
  onTestFinished(gatehouse.stop);
  expect(await gatehouse.health()).toBe("ok");

  const filler = path.join(disk, "filler");
  expect(() => fs.writeFileSync(filler, Buffer.alloc(80 * 2 ** 20))).toThrow("ENOSPC");
  await expectOutage(gatehouse, "disk is full", () => fs.rmSync(filler), { text: randomBytes(30_000).toString("hex") });
});
