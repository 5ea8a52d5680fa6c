import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { runToEnd } from "@/lib/testing/automations";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startOffice } from "@/lib/testing/proof/office";

const DELETED = "The user was deleted";
let office, service;
let people = 0;

beforeAll(async () => {
  office = await startOffice();
  await office.apply({ servers: [...office.servers, { name: "bank", url: office.upstream.url, access: "granted" }] });
  service = { key: await office.createKey({ kind: "service" }) };
});
afterAll(() => office.stop());

const grantFor = (user) => ({ name: `Bank for ${user}`, user, server: "bank" });
const execute = (user_id, tool_name = "bank_pay", on = office, headers = {}) =>
  on.request("POST", "/tools/execute", { tool_name, user_id }, { ...service, headers });
const grantsOf = async (id) => (await office.api("GET", "/grants")).items.filter(({ user }) => user === id);

async function granted() {
  const id = `leaver${++people}@example.org`;
  await office.api("POST", "/users", { id, groups: ["finance"] });
  await office.api("POST", "/grants", grantFor(id));
  return id;
}
async function deleted() {
  const id = await granted();
  await office.api("PATCH", `/users/${id}`, { status: "suspended" });
  await office.api("DELETE", `/users/${id}`);
  return id;
}

test("a deleted id is refused at every door and on every replica, and the audit says why", async () => {
  const replica = await startGatehouse({ DATABASE_URL: office.databaseUrl });
  onTestFinished(replica.stop);
  const id = await deleted();
  const sent = office.upstream.calls.length;
  await replica.runtime.config.refresh();

  for (const [user, tool, on] of [[id], [id.toUpperCase(), "hr_pay"], [id, "hr_pay", replica]]) {
    expect((await execute(user, tool, on)).body.output.error.message).toContain(DELETED);
  }
  const tool = { toolkit: "Bank", name: "pay", version: "1" };
  for (const stage of ["pre", "post"]) {
    const question = { execution_id: stage, tool, inputs: {}, context: { user_id: id } };
    expect((await office.api("POST", `/hook-server/${stage}`, question, service)).error_message).toBe(DELETED);
  }
  const toolkits = { Bank: { tools: { pay: [{ version: "1" }] } } };
  expect(await office.api("POST", "/hook-server/access", { user_id: id, toolkits }, service)).toEqual({
    only: {},
    deny: toolkits,
  });
  for (const kind of ["call", "dry-run"]) {
    expect((await office.api("POST", `/playground/${kind}`, { user: id, tool: "hr_pay" })).reason).toBe(DELETED);
  }
  expect((await runToEnd(office, [{ id: "pay", type: "call_tool", tool: "hr_pay", user: id }])).error).toContain(
    DELETED,
  );
  expect((await office.api("GET", `/tools?user_id=${id}`, undefined, service)).items).toEqual([]);
  const authorized = await office.request("POST", "/tools/authorize", { tool_name: "hr_pay", user_id: id }, service);
  expect(authorized.body.name).toBe("user_deleted");

  expect(office.upstream.calls).toHaveLength(sent);
  expect((await office.calls({ user: id })).map(({ reason }) => reason)).toEqual(Array(8).fill(DELETED));
  expect((await office.api("GET", "/deleted-users")).items).toMatchObject([{ id, deleted_by: "GATEHOUSE_ADMIN_KEY" }]);
  expect((await execute("never-listed", "hr_pay")).body.success).toBe(true);
});

test("nothing adds a deleted user by the way, and taking their access away still succeeds", async () => {
  const user = await deleted();
  const key = await office.request("POST", "/keys", { name: "k", kind: "agent", user });
  expect(key.body.error.issues).toEqual([{ path: "user", message: expect.stringContaining("was deleted") }]);
  for (const step of [
    { type: "upsert_user", add_groups: ["finance"] },
    { type: "set_user_status", status: "active" },
    { type: "grant_access", server: "bank" },
  ]) {
    expect((await runToEnd(office, [{ id: "give", user, ...step }])).error).toContain("was deleted");
  }
  const offboarding = await runToEnd(office, [
    { id: "suspend", type: "set_user_status", user, status: "suspended" },
    { id: "leave", type: "upsert_user", user, remove_groups: ["finance"] },
    { id: "revoke", type: "revoke_access", user },
  ]);
  expect(offboarding.status).toBe("succeeded");
  expect((await office.request("GET", `/users/${user}`)).status).toBe(404);
});

test("whoever gets the id next has no grant, group, approval or stored result of the last", async () => {
  const id = await granted();
  const repeat = () => execute(id, "hr_read", office, { "idempotency-key": id });
  expect((await repeat()).body.success).toBe(true);
  await office.apply({ hooks: [{ name: "Gate", pattern: "require_approval", options: { wait_s: 0 } }] });
  onTestFinished(() => office.apply({ hooks: [] }));
  await execute(id, "hr_pay");
  await execute(id, "hr_purge");
  const requests = async (status) => (await office.api("GET", `/approvals?user=${id}&status=${status}`)).items;
  await office.api("POST", `/approvals/${(await requests("pending"))[0].id}`, { decision: "approve" });

  await office.api("DELETE", `/users/${id}`);
  expect(await grantsOf(id)).toEqual([]);
  const [last] = (await office.api("GET", "/audit/changes?section=grants")).items;
  expect(last).toMatchObject({ action: "delete", name: grantFor(id).name });
  expect(await requests("expired")).toHaveLength(2);

  expect(await office.api("POST", "/users", { id })).toMatchObject({ groups: [], status: "active" });
  expect((await execute(id)).status).toBe(404);
  expect((await execute(id, "hr_purge")).body.output.error.message).toContain("Approval is pending");
  expect((await repeat()).body.name).toBe("idempotency_key_reused");
});

test("a document may still name a deleted user, and adds them only by listing them", async () => {
  const id = await deleted();
  expect((await office.apply({ grants: [grantFor(id)] })).warnings).toEqual([expect.stringContaining("no effect")]);
  expect((await execute(id)).body.success).toBe(false);
  expect((await office.apply(await office.api("GET", "/config"))).changes).toEqual([]);

  expect((await office.apply({ users: [{ id }] })).warnings).toEqual([expect.stringContaining("added again")]);
  expect(await grantsOf(id)).toEqual([]);

  await office.api("DELETE", `/users/${id}`);
  await office.apply({ grants: [grantFor(id)] });
  await office.apply({ users: [{ id }], grants: [grantFor(id)] });
  expect((await execute(id)).body.success).toBe(true);
});

test("GATEHOUSE_CONFIG does not bring a deleted user back at a start, only when their entry is new", async () => {
  const id = await deleted();
  const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = path.join(folder, "gatehouse.json");
  const list = (...ids) => writeFileSync(file, JSON.stringify({ users: ids.map((each) => ({ id: each })) }));
  const exists = async (user) => (await office.request("GET", `/users/${user}`)).status === 200;

  list(id, "first");
  const replica = await startGatehouse({ DATABASE_URL: office.databaseUrl, GATEHOUSE_CONFIG: file });
  onTestFinished(replica.stop);
  expect([await exists("first"), await exists(id)]).toEqual([true, false]);
  list("second");
  await expect.poll(() => exists("second"), { timeout: 10_000 }).toBe(true);
  list(id);
  await expect.poll(() => exists(id), { timeout: 10_000 }).toBe(true);
});
