import { readFileSync } from "node:fs";
import pg from "pg";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { parseJson } from "@/lib/contracts/json";
import { checkPassword } from "@/lib/identity/sign-in";
import { SECRET_KEY } from "@/lib/testing/admin-client";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { createDatabase, runSql } from "@/lib/testing/postgres";
import { runCli } from "@/lib/testing/process";
import { documentOf, fileOf, PASSWORD, sendEvent, startHr } from "@/lib/testing/releases/scene";

describe.each(["0.1.0", "0.2.0"])("what release %s stored", (release) => {
  const recorded = readFileSync(fileOf(release, "json"), "utf8");
  let upstream, gatehouse, key, reads;

  beforeAll(async () => {
    upstream = await startHr();
    const [then, now] = [JSON.parse(recorded).upstream, new URL(upstream.url).origin];
    ({ key, reads } = parseJson(recorded));
    reads["/config"] = parseJson(recorded.replaceAll(then, now)).reads["/config"];
    const DATABASE_URL = await createDatabase();
    await runSql(DATABASE_URL, readFileSync(fileOf(release, "sql"), "utf8"));
    await runSql(DATABASE_URL, "UPDATE resources SET spec = replace(spec, $1, $2)", [then, now]);
    gatehouse = await startGatehouse({ DATABASE_URL });
  });
  afterAll(() => Promise.all([gatehouse.stop(), upstream.close()]));

  test("its migrations have not been edited", async () => {
    const fresh = await startGatehouse();
    const checksums = "SELECT migration_name, checksum FROM _prisma_migrations ORDER BY 1";
    const [released, today] = [await gatehouse.sql(checksums), await fresh.sql(checksums)];
    await fresh.stop();
    expect(released).toEqual(today);
  });

  test("it reads as it did, and its seals verify", async () => {
    for (const [path, read] of Object.entries(reads))
      expect(await gatehouse.api("GET", path), path).toMatchObject(read);
    expect(await gatehouse.api("POST", "/audit/verify")).toMatchObject({ ok: true, problems: [] });
    expect((await gatehouse.api("GET", "/automations/onboard/runs")).items).toHaveLength(1);
  });

  test("its document and its export apply without a change", async () => {
    for (const document of [documentOf(release, upstream.url), reads["/config"]]) {
      expect(await gatehouse.api("PUT", "/config", document)).toMatchObject({ changes: [], tests: [{ passed: true }] });
    }
  });

  test("its keys, passwords, secrets and hooks work", async () => {
    const lookUp = async (input) => (await gatehouse.callTool(key, "hr_lookup", input)).result?.content[0].text;
    await expect.poll(() => lookUp({ limit: 900 })).toBe('{"limit":50,"ssn":"[REDACTED]"}');
    expect(upstream.calls[0].headers.authorization).toBe("Bearer fixture-server-token");
    expect(await lookUp({ amount: 501 })).toMatch(/^\[-32000\].*Too much/);
    expect(
      await checkPassword(gatehouse.runtime, { email: "admin@example.org", password: PASSWORD, address: "::1" }),
    ).toBeDefined();
    expect(
      (await sendEvent((await gatehouse.api("GET", "/automations/onboard")).url, "later@example.org")).status,
    ).toBe(200);
  });
});

test("a command does not upgrade the database under a running older release", async () => {
  const DATABASE_URL = await createDatabase();
  await runSql(DATABASE_URL, readFileSync(fileOf("0.2.0", "sql"), "utf8"));
  const replica = new pg.Client({ connectionString: DATABASE_URL, application_name: "gatehouse listener" });
  await replica.connect();
  const verify = () => runCli(["audit", "verify"], { DATABASE_URL, GATEHOUSE_SECRET_KEY: SECRET_KEY });
  expect(await verify()).toMatchObject({ code: 1, stderr: expect.stringContaining("older release") });
  expect((await replica.query("SELECT FROM _prisma_migrations")).rowCount).toBe(10);
  await replica.end();
  expect((await verify()).code).toBe(0);
});
