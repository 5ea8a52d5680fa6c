import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { createDatabase, runSql } from "@/lib/testing/postgres";
import { fileOf } from "@/lib/testing/releases/scene";

const ADMIN = "admin@example.org";

test("the change log of 0.2.0 tells who was deleted, and who made each key, link and webhook secret", async () => {
  const DATABASE_URL = await createDatabase();
  const sql = (text, values?) => runSql(DATABASE_URL, text, values);
  await sql(readFileSync(fileOf("0.2.0", "sql"), "utf8"));
  // The fixture's server is not running.
  await sql("DELETE FROM resources WHERE section NOT IN ('users', 'projects')");
  const log = (actor, section, name, action, after?) =>
    sql("INSERT INTO config_changes VALUES (gen_random_uuid(), now(), $1, $2, $3, $4, NULL, $5, '[]')", [
      ...[actor, section, name, action],
      JSON.stringify(after),
    ]);
  async function makeKey(actor, name, user = null) {
    const id = randomUUID();
    await sql(
      "INSERT INTO api_keys (id, name, kind, hash, hint, user_id, role) VALUES ($1, $2, 'admin', $2, '', $3, 'super_admin')",
      [id, name, user],
    );
    await log(actor, "keys", name, "create", { id, name });
  }
  await makeKey(ADMIN, "ci");
  await makeKey("key ci", "named", "agent@example.org");
  await makeKey("agent@example.org (key named)", "third");
  for (const [actor, user] of [
    ["key ci", "agent@example.org"],
    ["gone@example.org", ADMIN],
  ]) {
    await sql("INSERT INTO password_links VALUES ($1, $1, now() + interval '1 day')", [user]);
    await log(actor, "password_links", user, "create");
  }
  const listener = { name: "hired", trigger: { type: "webhook", auth: "hmac" }, steps: [] };
  await sql(
    "INSERT INTO resources (section, name, spec, revision, updated_at) VALUES ('automations', 'hired', $1, 1, now())",
    [JSON.stringify(listener)],
  );
  await log("key ci", "automations", "hired", "create");
  await log(ADMIN, "users", "left@example.org", "delete");
  await log(ADMIN, "users", "agent@example.org", "delete");

  const gatehouse = await startGatehouse({ DATABASE_URL });
  onTestFinished(gatehouse.stop);
  const { items } = await gatehouse.api("GET", "/keys");
  expect(Object.fromEntries(items.map((key) => [key.name, [key.created_by, key.makers]]))).toEqual({
    test: ["GATEHOUSE_ADMIN_KEY", []],
    ci: [ADMIN, [ADMIN]],
    named: [ADMIN, [ADMIN]],
    third: [ADMIN, [ADMIN, "agent@example.org"]],
  });
  expect(await sql("SELECT user_id, makers FROM password_links")).toEqual([
    { user_id: "agent@example.org", makers: [ADMIN] },
  ]);
  expect(await sql("SELECT automation, makers FROM listener_secrets")).toEqual([
    { automation: "hired", makers: [ADMIN] },
  ]);
  expect((await gatehouse.api("GET", "/deleted-users")).items).toMatchObject([
    { id: "left@example.org", deleted_by: ADMIN },
  ]);
});
