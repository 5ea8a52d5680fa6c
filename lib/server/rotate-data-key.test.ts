import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { decodeJwt, SignJWT } from "jose";
import { encode } from "next-auth/jwt";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { toRow } from "@/lib/audit/entry";
import { createCallWriter } from "@/lib/audit/writer";
import { closeBody, fingerprintsOf } from "@/lib/automations/history/stored-body";
import { secretsContext } from "@/lib/config/load-snapshot";
import { openDatabase } from "@/lib/platform/database";
import { ENCRYPTED_COLUMNS } from "@/lib/platform/encrypted-columns";
import { hashOf } from "@/lib/seals/format";
import { SealKeys } from "@/lib/seals/keys";
import { verifyFile } from "@/lib/seals/verify-file";
import { ADMIN_KEY, SECRET_KEY } from "@/lib/testing/admin-client";
import { auditEntry } from "@/lib/testing/audit-entry";
import { manualFlow } from "@/lib/testing/client-auth/flow";
import { flakyLink } from "@/lib/testing/flaky-link";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";
import { signedIn } from "@/lib/testing/oauth/browser";
import { createDatabase } from "@/lib/testing/postgres";
import { runCli } from "@/lib/testing/process";
import { rotateDataKey } from "./rotate-data-key";

const NEW_KEY = "n".repeat(32);
const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-rotation-"));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name, text) {
  writeFileSync(path.join(folder, name), text);
  return path.join(folder, name);
}
const exportOf = async (gatehouse) => (await gatehouse.request("GET", "/audit/export?format=sealed")).text;
const verify = (gatehouse) => gatehouse.api("POST", "/audit/verify");
const rotate = ({ runtime, databaseUrl }) => rotateDataKey(runtime.settings, databaseUrl, "test");
const everythingKeyed = ({ sql }) =>
  sql(`SELECT data_key, (SELECT json_agg(secrets) FROM resources) AS secrets,
    (SELECT json_agg(signature ORDER BY chain, seq) FROM audit_seals) AS seals FROM installation`);

describe("after both keys are rotated", () => {
  let upstream, old, now, key, tokens, browser, earlier, output;
  const ping = async (token) =>
    (
      await now.request(
        "POST",
        "/api/mcp",
        { jsonrpc: "2.0", id: 1, method: "ping" },
        { key: token, headers: { accept: "application/json, text/event-stream" } },
      )
    ).status;
  const pay = async (gatehouse) => (await gatehouse.callTool(key, "s_pay", { amount: 9 })).result.content[0].text;
  const repeatable = async (gatehouse) =>
    (
      await gatehouse.request(
        "POST",
        "/tools/execute",
        { tool_name: "s_look", user_id: "dana" },
        { key: earlier.service, headers: { "idempotency-key": "once" } },
      )
    ).body;

  beforeAll(async () => {
    upstream = await startUpstream({ tools: { pay: () => "Paid", look: () => "Seen" } });
    old = await startGatehouse();
    await old.runtime.audit.finish(auditEntry({ time: Date.now() - 9 * 86_400_000 }));
    await old.apply({
      settings: { audit_retention_days: 7 },
      users: [{ id: "dana", role: "reviewer" }],
      servers: [{ name: "s", url: upstream.url, headers: { "X-Token": "kept-token" } }],
      hooks: [{ name: "Ask", pattern: "require_approval", filter: 'ctx.tool_name == "s_pay"', options: { wait_s: 0 } }],
    });
    [key, tokens, browser] = [await old.agentKey(), await manualFlow(old).signIn("dana"), await signedIn(old, "dana")];
    earlier = { service: await old.createKey({ kind: "service" }) };
    expect(await pay(old)).toContain("Approval is pending");
    earlier.answer = await repeatable(old);
    await vi.waitUntil(async () => (await old.calls({ tool: "t" })).length === 0, 30_000);
    earlier.file = save("before.jsonl", (earlier.text = await exportOf(old)));
    earlier.checkpoints = (await verify(old)).checkpoints;
    await old.stop();

    const env = { DATABASE_URL: old.databaseUrl, GATEHOUSE_SECRET_KEY: NEW_KEY };
    output = await runCli(["admin", "rotate-data-key"], { ...env, GATEHOUSE_PREVIOUS_SECRET_KEY: SECRET_KEY }, folder);
    now = await startGatehouse({ ...env, PORT: new URL(old.url).port });
  });
  afterAll(() => Promise.all([now.stop(), upstream.close()]));

  test("it is recorded, and the old secret key opens nothing", async () => {
    const { publicKey } = now.runtime.seals;
    expect(output).toMatchObject({ code: 0, stdout: expect.stringContaining(publicKey) });
    expect((await now.api("GET", "/audit/events?type=data_key_rotated")).items).toMatchObject([
      { detail: { public_key: publicKey, retired_public_key: old.runtime.seals.publicKey, secret_key_changed: true } },
    ]);
    await expect(startGatehouse({ DATABASE_URL: old.databaseUrl })).rejects.toThrow("does not fit");
    for (const [table, column] of Object.keys(ENCRYPTED_COLUMNS).map((name) => name.split(".")))
      expect(await now.sql(`SELECT 1 FROM ${table} WHERE ${column} NOT LIKE 'w.%'`), table).toEqual([]);
    const [{ secrets }] = await now.sql("SELECT secrets FROM resources WHERE section = 'servers'");
    expect(() => old.runtime.cipher.decrypt(secrets, secretsContext("servers", "s"))).toThrow();
    expect(now.runtime.cipher.decrypt(secrets, secretsContext("servers", "s"))).toContain("kept-token");
  });

  test("secrets, a pending approval and a stored answer still work", async () => {
    const [approval] = (await now.api("GET", "/approvals?status=pending")).items;
    expect(approval.input).toEqual({ amount: 9 });
    await now.api("POST", `/approvals/${approval.id}`, { decision: "approve" }, await signedIn(now, "dana"));
    expect(await pay(now)).toBe("Paid");
    expect([await repeatable(now), earlier.answer.success]).toEqual([earlier.answer, true]);
    expect(upstream.calls.map(({ headers }) => headers["x-token"])).toEqual(["kept-token", "kept-token"]);
  });

  test("a scrubbed delivery is still found by its true body", () => {
    const { fingerprint } = closeBody(old.runtime.cipher, "id", {
      body: "ssn 512-44-0193",
      sensitive: ["512-44-0193"],
    });
    expect(fingerprintsOf(now.runtime.cipher, "ssn 512-44-0193")).toContain(fingerprint);
  });

  test("the old data key signs no token or session, and a client renews its own", async () => {
    const renewed = (await manualFlow(now).refresh(tokens)).body.access_token;
    const resigned = await new SignJWT(decodeJwt(renewed))
      .setProtectedHeader({ alg: "HS256", typ: "at+jwt" })
      .sign(old.runtime.clientAuth.tokens.key);
    expect([await ping(renewed), await ping(tokens.access_token), await ping(resigned)]).toEqual([200, 401, 401]);

    const { sessions } = now.runtime;
    const token = await encode({ token: { sid: await sessions.start("dana") }, secret: old.runtime.sessions.secret });
    for (const cookie of [browser.headers.cookie, `${sessions.cookieName}=${token}`])
      expect((await now.request("GET", "/me", undefined, { key: null, headers: { cookie } })).status).toBe(401);
  });

  test("old seals verify in the database, and in exports from before and after", async () => {
    expect(await verify(now)).toMatchObject({ ok: true, expired_before: expect.any(String) });
    const later = await exportOf(now);
    for (const { hash } of earlier.checkpoints) expect(later).toContain(`"previous":"${hash}"`);
    const file = save("after.jsonl", later);
    const allKeys = (await now.request("GET", "/audit/public-key")).text;
    const [oldKey, newKey] = [old.runtime.seals.publicKey, now.runtime.seals.publicKey];
    const checks = [
      [file, newKey],
      [file, allKeys],
      [earlier.file, oldKey],
      [earlier.file, allKeys],
      [file, oldKey],
    ];
    const results = await Promise.all(checks.map(async (check) => (await verifyFile(...check)).ok));
    expect(results).toEqual([true, true, true, true, false]);

    const online = { GATEHOUSE_URL: now.url, GATEHOUSE_ADMIN_KEY: ADMIN_KEY };
    expect(await runCli(["audit", "verify", earlier.file], online, folder)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("a key that was retired at"),
    });
  });

  test("the old key vouches for nothing more, in an export or in the database", async () => {
    const oldKeys = new SealKeys(old.runtime.cipher);
    const allKeys = (await now.request("GET", "/audit/public-key")).text;
    const signedByOld = (item) => {
      if (item.type === "horizon") return JSON.parse(earlier.text.split("\n")[1]);
      // Dated back, so that only its place in the chain gives it away.
      const seal = item.closing ? { ...item, time: earlier.checkpoints[0].time } : item;
      return item.type === "seal" ? { ...seal, signature: oldKeys.sign(hashOf(seal)) } : item;
    };
    const items = (await exportOf(now))
      .trimEnd()
      .split("\n")
      .map((line) => signedByOld(JSON.parse(line)));
    const { problems } = await verifyFile(
      save("forged.jsonl", items.map((item) => JSON.stringify(item)).join("\n")),
      allKeys,
    );
    expect(problems.map(({ message }) => message)).toContainEqual(
      expect.stringMatching(/of calls is signed with a retired key/),
    );

    const entry = auditEntry();
    const writer = createCallWriter(now.runtime.database, oldKeys);
    await writer.add({ ...toRow(entry, true), replaces: false });
    const [first] = await now.sql("SELECT hash FROM audit_seals WHERE chain = 'changes' AND seq = 1");
    await now.sql("UPDATE audit_seals SET signature = $1 WHERE hash = $2", [oldKeys.sign(first.hash), first.hash]);
    expect((await verify(now)).problems).toMatchObject([
      { kind: "broken_chain", chain: "changes", seal: 1 },
      { kind: "inserted", record_id: entry.id },
    ]);
  });
});

test("it is refused beside a replica, and one that was cut off meanwhile gets no further", async () => {
  const databaseUrl = await createDatabase();
  const link = await flakyLink(databaseUrl);
  const replica = await startGatehouse({ DATABASE_URL: link.url });
  onTestFinished(() => replica.stop().then(link.close));
  const rotateDirectly = () => rotate({ ...replica, databaseUrl });
  const before = await everythingKeyed(replica);
  await expect(rotateDirectly()).rejects.toThrow("stop every replica");
  expect(await everythingKeyed(replica)).toEqual(before);

  link.cut();
  await rotateDirectly();
  link.mend();
  await expect.poll(async () => (await replica.request("GET", "/api/health")).text).toContain("data key has changed");
  await expect(replica.runtime.audit.finish(auditEntry())).rejects.toThrow("data key has changed");
  await expect(replica.apply({ projects: [{ name: "eu" }] })).rejects.toThrow("503");
});

test("a failure changes nothing, and rotations keep unsealed records and hide no tampering", async () => {
  const first = await startGatehouse();
  await first.apply({ functions: [{ name: "f", source: "export default () => ({})", secrets: { K: "kept-value" } }] });
  await first.stop();
  const entry = auditEntry();
  const database = await openDatabase(first.databaseUrl);
  await createCallWriter(database, new SealKeys(first.runtime.cipher)).add({ ...toRow(entry, true), replaces: false });
  await database.close();
  await first.sql("UPDATE audit_seals SET time = time + interval '1 second' WHERE chain = 'changes'");

  const before = await everythingKeyed(first);
  await first.sql("ALTER TABLE config_changes ADD CONSTRAINT closed CHECK (false) NOT VALID");
  await expect(rotate(first)).rejects.toThrow("closed");
  expect(await everythingKeyed(first)).toEqual(before);
  await first.sql("ALTER TABLE config_changes DROP CONSTRAINT closed");

  for (let turn = 0; turn < 2; turn++)
    expect(await rotate(first)).toMatchObject({ values_encrypted: 1, seals_altered: 1, secret_key_changed: false });
  const second = await startGatehouse({ DATABASE_URL: first.databaseUrl });
  onTestFinished(second.stop);
  expect(second.runtime.config.current.functions.get("f").secrets).toEqual({ K: "kept-value" });
  const { problems, checked } = await verify(second);
  expect([checked, new Set(problems.map(({ kind, chain }) => `${kind} ${chain}`))]).toEqual([
    4,
    new Set(["broken_chain changes"]),
  ]);
});

test("it reaches more seals and values than it reads at once", async () => {
  const COUNT = 250;
  const first = await startGatehouse();
  await first.stop();
  const { cipher } = first.runtime;
  const [keys, time] = [new SealKeys(cipher), new Date().toISOString()];
  const seals = [];
  for (let seq = 1; seq <= COUNT; seq++) {
    const seal = { chain: "calls", seq, time, previous: seals.at(-1)?.hash ?? "", entries: "" };
    const hash = hashOf({ ...seal, closing: false });
    seals.push({ ...seal, hash, signature: keys.sign(hash) });
  }
  const values = seals.map(({ hash }) => ({ id: hash, steps: cipher.encrypt(hash, "test"), used_at: time }));
  for (const [table, rows] of Object.entries({ audit_seals: seals, automation_definitions: values })) {
    const insert = `INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1)`;
    await first.sql(insert, [JSON.stringify(rows)]);
  }

  expect(await rotate(first)).toMatchObject({ values_encrypted: COUNT, seals_signed: COUNT });
  const second = await startGatehouse({ DATABASE_URL: first.databaseUrl });
  onTestFinished(second.stop);
  expect((await verify(second)).problems).toEqual([]);
  const stored = await second.sql("SELECT id, steps FROM automation_definitions WHERE steps LIKE 'w.%'");
  expect(stored.filter(({ id, steps }) => second.runtime.cipher.decrypt(steps, "test") === id)).toHaveLength(COUNT);
});
