import { afterAll, beforeAll, expect, test } from "vitest";
import { addAutomation, runToEnd, runWhen, sendEvent } from "@/lib/testing/automations";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { signedIn } from "@/lib/testing/oauth/browser";

let gatehouse;
let people = 0;
beforeAll(async () => void (gatehouse = await startGatehouse()));
afterAll(() => gatehouse.stop());

const ADMIN_KEY = { name: "ci", kind: "admin", role: "super_admin" };

async function adminWithKey() {
  const id = `admin${++people}@example.org`;
  await gatehouse.api("POST", "/users", { id, role: "super_admin" });
  const { key } = await gatehouse.api("POST", "/keys", ADMIN_KEY, await signedIn(gatehouse, id));
  const asKey = { api: (method, path, body?) => gatehouse.api(method, path, body, { key }) };
  return { id, key, asKey };
}
const warningsOf = async (id) => (await gatehouse.api("GET", "/overview")).warnings.filter((text) => text.includes(id));

test.each([
  ["is suspended", "PATCH", { status: "suspended" }],
  ["is no longer a super admin", "PATCH", { role: "reviewer" }],
  ["was deleted", "DELETE", undefined],
])("a key whose maker %s works on, is warned of, and lets nobody in", async (fate, method, change) => {
  const { id, key, asKey } = await adminWithKey();
  expect(await warningsOf(id)).toEqual([]);
  await gatehouse.api(method, `/users/${id}`, change);
  expect(await warningsOf(id)).toEqual([expect.stringContaining(`${fate}, but made 1 admin key that still works`)]);

  const member = `member${people}@example.org`;
  await asKey.api("POST", "/users", { id: member });
  await asKey.api("PATCH", `/users/${member}`, { status: "suspended" });
  await asKey.api("PATCH", `/users/${member}`, { status: "active" });
  const [latest] = (await gatehouse.api("GET", "/audit/changes")).items;
  expect(latest).toMatchObject({ actor: "key ci", makers: [id], changed: ["status"] });

  const back = { id, role: "super_admin", status: "active" };
  const steps = [{ id: "back", type: "set_user_status", user: id, status: "active" }];
  for (const [verb, path, body] of [
    ["POST", "/keys", ADMIN_KEY],
    ["POST", `/users/${member}/password-link`],
    ["PATCH", `/users/${member}`, { role: "reviewer" }],
    ["POST", "/users", { id: "alias@example.org", role: "super_admin" }],
    method === "DELETE" ? ["POST", "/users", { id }] : ["PUT", `/users/${id}`, back],
    ["PUT", "/config", { version: 1, users: [back] }],
    ["POST", "/automations", { name: "back", trigger: { type: "schedule", cron: "* * * * *" }, steps }],
  ]) {
    const { status, body: answer } = await gatehouse.request(verb, path, body, { key });
    expect([status, answer.error?.message]).toEqual([403, expect.stringContaining(`made by ${id}, who ${fate}`)]);
  }

  await gatehouse.api("POST", `/users/${id}/revoke-keys`);
  expect(await warningsOf(id)).toEqual([]);
});

test("a run does not reinstate the admin whose key or webhook secret started it", async () => {
  const { id, asKey } = await adminWithKey();
  const { name, url } = await addAutomation(asKey, [
    { id: "back", type: "set_user_status", user: id, status: "active" },
  ]);
  await gatehouse.api("PATCH", `/users/${id}`, { status: "suspended" });
  const manual = await asKey.api("POST", `/automations/${name}/runs`, { payload: {} });
  for (const run of [manual.id, (await sendEvent(url, {})).body.run_id]) {
    expect((await runWhen(gatehouse, run)).error).toContain(`${id}, who is suspended`);
  }

  const { secret } = await gatehouse.api("POST", `/automations/${name}/rotate-secret`, { overlap_s: 0 });
  expect((await runWhen(gatehouse, (await sendEvent(url, {}, secret)).body.run_id)).status).toBe("succeeded");
  await asKey.api("POST", "/keys", ADMIN_KEY);
});

test.each([
  { type: "set_user_status", status: "suspended" },
  { type: "upsert_user", role: "member" },
])("a $type step warns of the keys that an admin leaves behind", async (step) => {
  const { id } = await adminWithKey();
  const run = await runToEnd(gatehouse, [{ id: "leave", user: id, ...step }]);
  expect(run.steps[0].warning).toContain("made 1 key that still works");
});

test("an event names its key's maker, under the seal", async () => {
  const { id, asKey } = await adminWithKey();
  const tried = { name: "trial", source: "export default () => ({})" };
  await asKey.api("POST", "/function-tests", { function: tried, event: "pre_tool_use", payload: {} });
  const [event] = (await gatehouse.api("GET", "/audit/events")).items;
  expect(event).toMatchObject({ type: "function_tested", actor: "key ci", makers: [id] });
  expect((await gatehouse.api("POST", "/audit/verify")).ok).toBe(true);
  await gatehouse.sql("UPDATE config_changes SET changed = '[]' WHERE id = $1", [event.id]);
  expect((await gatehouse.api("POST", "/audit/verify")).ok).toBe(false);
});
