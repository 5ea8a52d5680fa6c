import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { auditEntry } from "@/lib/testing/audit-entry";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { runCli } from "@/lib/testing/process";
import { verifyFile } from "./verify-file";

const DAY = 86_400_000;
let gatehouse;

async function record(fields, replica = gatehouse) {
  const entry = auditEntry(fields);
  await replica.runtime.audit[entry.outcome === "PENDING" ? "begin" : "finish"](entry);
  return entry;
}
const verify = (replica = gatehouse) => replica.api("POST", "/audit/verify");
const found = async () => (await verify()).problems.map(({ kind, record_id }) => [kind, record_id]);

describe("in the database", () => {
  let first, pending, finished;
  const TABLES = ["tool_calls", "config_changes", "audit_seals"];
  beforeAll(async () => {
    gatehouse = await startGatehouse();
    await gatehouse.apply({ projects: [{ name: "eu" }] });
    first = await record({
      input: { text: "\0 \ud83d é" },
      duration_ms: 0.1 + 0.2,
      hooks: [{ name: 'a,"b', status: "ALLOWED", changed: [] }],
    });
    await verify();
    [pending, finished] = [await record({ outcome: "PENDING" }), await record({ outcome: "PENDING" })];
    await gatehouse.sql("CREATE TABLE while_pending AS TABLE tool_calls");
    await verify();
    await record({ ...finished, outcome: "ALLOWED" });
    await verify();
    for (const table of TABLES) await gatehouse.sql(`CREATE TABLE kept_${table} AS TABLE ${table}`);
  });
  afterEach(() =>
    gatehouse.sql(TABLES.map((table) => `DELETE FROM ${table}; INSERT INTO ${table} TABLE kept_${table}`).join(";")),
  );
  afterAll(() => gatehouse.stop());

  test("an untouched audit is intact, a call that never finished included", async () => {
    expect(await verify()).toMatchObject({
      ok: true,
      checked: 4,
      problems: [],
      checkpoints: [{ chain: "calls" }, { chain: "changes" }],
    });
  });

  test.each([
    "tool = 'other'",
    "time = time - interval '1 day'",
    "time = 'infinity'",
    "output = NULL",
    "reason = ''",
    "hook_marks = '{}'",
    "outcome = 'PENDING'",
    "ran = false",
    "ran = NULL",
    "initiator = 'someone else'",
    "also_sent = '{}'",
  ])("SET %s is found", async (edit) => {
    await gatehouse.sql(`UPDATE tool_calls SET ${edit} WHERE id = $1`, [first.id]);
    expect(await found()).toEqual([["edited", first.id]]);
  });

  test("a removed record is found, with its time", async () => {
    await gatehouse.sql("DELETE FROM tool_calls WHERE id = ANY ($1)", [[first.id, pending.id]]);
    const time = new Date(first.time).toISOString();
    expect((await verify()).problems).toMatchObject([
      { kind: "removed", record_id: first.id, time },
      { kind: "removed", record_id: pending.id },
    ]);
  });

  test("an inserted record is found, also with a receipt of its own making", async () => {
    const id = "0190b6a2-7c00-7000-8000-000000000001";
    await gatehouse.sql(`
      CREATE TEMPORARY TABLE copy AS SELECT * FROM tool_calls LIMIT 1; UPDATE copy SET id = '${id}'; INSERT INTO tool_calls TABLE copy;
      INSERT INTO audit_receipts (chain, entries, mac) VALUES ('calls', E'${id} 2026-01-01T00:00:00.000Z digest\\n', 'guess')`);
    expect(await found()).toEqual([["inserted", id]]);
  });

  test("a finished call cannot be set back to PENDING, nor a pending one given an outcome", async () => {
    await gatehouse.sql(`
      DELETE FROM tool_calls WHERE id = '${finished.id}'; INSERT INTO tool_calls SELECT * FROM while_pending WHERE id = '${finished.id}';
      UPDATE tool_calls SET outcome = 'DENIED' WHERE id = '${pending.id}'`);
    expect(await found()).toEqual([
      ["edited", finished.id],
      ["removed", pending.id],
    ]);
  });

  test("an edited change record is found", async () => {
    const [{ id }] = await gatehouse.sql("UPDATE config_changes SET actor = 'someone else' RETURNING id");
    expect((await verify()).problems).toMatchObject([{ kind: "edited", chain: "changes", record_id: id }]);
  });

  test.each([
    [
      "with its seal",
      "DELETE FROM audit_seals WHERE chain = 'calls' AND seq = 1",
      /Seals 1 to 1 of calls were removed/,
    ],
    [
      "with its line in the seal",
      "UPDATE audit_seals SET entries = '' WHERE chain = 'calls' AND seq = 1",
      /Seal 1 of calls was altered/,
    ],
    [
      "with everything",
      "DELETE FROM tool_calls; DELETE FROM audit_seals WHERE chain = 'calls'",
      /Seals 1 to \d of calls were removed/,
    ],
    [
      "under a forged retention",
      "INSERT INTO audit_horizon VALUES (1, now(), 0, '', 'guess')",
      /retention deleted is not Gatehouse's/,
    ],
  ])("a record removed %s is found", async (_name, coverUp, message) => {
    await gatehouse.sql(`DELETE FROM tool_calls WHERE id = '${first.id}'; ${coverUp}`);
    const { ok, problems } = await verify();
    await gatehouse.sql("DELETE FROM audit_horizon");
    expect([ok, problems[0].message]).toEqual([false, expect.stringMatching(message)]);
  });
});

describe("over time", () => {
  beforeAll(async () => void (gatehouse = await startGatehouse()));
  afterAll(() => gatehouse.stop());

  test("an edit made before sealing is found too", async () => {
    const { id } = await record({ time: Date.now() - 10 * DAY });
    await gatehouse.sql("UPDATE tool_calls SET tool = 'other'");
    expect(await found()).toEqual([["edited", id]]);
  });

  test("retention deletes old calls and their seals without breaking the chain, or hiding a later removal", async () => {
    await record({ time: Date.now() - 9 * DAY, outcome: "PENDING" });
    const [, kept] = await Promise.all([
      record({ time: Date.now() - 8 * DAY }),
      record({ time: Date.now() - 6 * DAY }),
    ]);
    await verify();
    await gatehouse.apply({ settings: { audit_retention_days: 7 } });
    await expect.poll(() => gatehouse.sql("SELECT 1 FROM audit_seals WHERE chain = 'calls' AND seq = 1")).toEqual([]);
    expect((await gatehouse.calls()).map((call) => call.id)).toEqual([kept.id]);
    expect(await verify()).toMatchObject({ ok: true, checked: 2, expired_before: expect.any(String) });

    await gatehouse.sql("ALTER TABLE tool_calls RENAME TO aside; CREATE TABLE tool_calls (LIKE aside)");
    expect(await found()).toEqual([["removed", kept.id]]);
    await gatehouse.sql("DROP TABLE tool_calls; ALTER TABLE aside RENAME TO tool_calls");
  });

  test("two replicas that write, seal and verify at once keep one sound chain", async () => {
    const replicas = [gatehouse, await startGatehouse({ DATABASE_URL: gatehouse.databaseUrl })];
    const writers = Array.from({ length: 8 }, async (_, writer) => {
      for (let turn = 0; turn < 25; turn++) {
        const begun = await record({ outcome: "PENDING" }, replicas[writer % 2]);
        await record({ ...begun, outcome: "ALLOWED" }, replicas[writer % 2]);
      }
    });
    const verifiers = replicas.map(async (replica) => {
      for (let turn = 0; turn < 5; turn++) expect((await verify(replica)).problems).toEqual([]);
    });
    await Promise.all([...writers, ...verifiers]);
    await replicas[1].stop();
    expect(await verify()).toMatchObject({ ok: true, checked: 202 });
  });
});

describe("an exported file", () => {
  const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-seals-"));
  let lines, publicKey, ids;
  beforeAll(async () => {
    gatehouse = await startGatehouse();
    ids = [(await record({ tool: "première" })).id, (await record({})).id];
    lines = (await gatehouse.request("GET", "/audit/export?format=sealed")).text.trimEnd().split("\n");
    publicKey = (await gatehouse.api("GET", "/audit/public-key")).public_key;
  });
  afterAll(() => (rmSync(folder, { recursive: true }), gatehouse.stop()));

  function save(content) {
    writeFileSync(path.join(folder, "audit.jsonl"), Array.isArray(content) ? content.join("\n") : content);
    return path.join(folder, "audit.jsonl");
  }
  const kinds = async (content) => (await verifyFile(save(content), publicKey)).problems.map((problem) => problem.kind);
  const isFirst = (line) => line.includes("première");

  test("the command checks it with the public key alone, and says what is wrong", async () => {
    const intact = await runCli(["audit", "verify", save(lines), "--public-key", publicKey], {}, folder);
    expect(intact).toMatchObject({ code: 0, stdout: expect.stringContaining("OK: 2 records checked") });
    const edited = await runCli(
      ["audit", "verify", save(lines.map((line) => line.replace("première", "other"))), "--public-key", publicKey],
      {},
      folder,
    );
    expect(edited).toMatchObject({ code: 1, stdout: expect.stringMatching(`Call record ${ids[0]} of .* was edited`) });
  });

  test("removed, repeated, cut and garbled lines are found", async () => {
    expect(await kinds(lines.filter((line) => !isFirst(line)))).toEqual(["removed"]);
    expect(await kinds(lines.flatMap((line) => (isFirst(line) ? [line, line] : line)))).toEqual(["inserted"]);
    expect(await kinds(lines.slice(0, -1))).toEqual(["broken_chain"]);
    expect(await kinds([...lines, "{"])).toEqual(["broken_chain"]);
  });

  test("it still verifies when a shell has saved it as UTF-16 with CRLF", async () => {
    expect(await kinds(Buffer.from(`\uFEFF${lines.join("\r\n")}\r\n\r\n`, "utf16le"))).toEqual([]);
  });

  test("another installation's key and a plain export are refused", async () => {
    const other = await startGatehouse();
    await other.stop();
    expect((await verifyFile(save(lines), other.runtime.seals.publicKey)).ok).toBe(false);
    await expect(kinds((await gatehouse.request("GET", "/audit/export")).text)).rejects.toThrow("format=sealed");
  });

  test("without a file, the command checks the database", async () => {
    const env = { GATEHOUSE_URL: gatehouse.url, GATEHOUSE_ADMIN_KEY: gatehouse.runtime.settings.adminKey };
    expect(await runCli(["audit", "verify"], env, folder)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("OK: 2 records"),
    });
  });
});

test("exports that are asked for at once cannot take all the database connections", async () => {
  const own = await startGatehouse();
  const trails = await Promise.all(Array.from({ length: 6 }, () => own.runtime.seals.exportTrail()));
  const begun = await Promise.allSettled(trails.map((trail) => trail.next()));
  expect(begun.filter(({ status }) => status === "fulfilled")).toHaveLength(4);
  await Promise.all(trails.map((trail) => trail.return()));
  expect((await verify(own)).ok).toBe(true);
  await own.stop();
});
