import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { addAutomation, runWhen, sendEvent } from "@/lib/testing/automations";
import { signedIn } from "@/lib/testing/oauth/browser";
import { startOffice } from "@/lib/testing/proof/office";

const [ADA, SAM, ANN, BOT] = ["ada", "sam", "ann", "bot"].map((name) => `${name}@example.org`);
const PAY = { id: "pay", type: "call_tool", tool: "hr_pay", user: BOT };
const ASK = { id: "ask", type: "approval", message: "Go?" };
let office, ada, sam;

const as = (admin) => ({ api: (method, path, body?) => office.api(method, path, body, admin) });
const pending = async () => (await office.api("GET", "/approvals?status=pending")).items;
const approve = async ({ id }, admin) =>
  (await office.request("POST", `/approvals/${id}`, { decision: "approve" }, admin)).status;

beforeAll(async () => {
  office = await startOffice();
  await office.apply({ users: [ADA, SAM].map((id) => ({ id, role: "super_admin" })) });
  [ada, sam] = await Promise.all([ADA, SAM].map((id) => signedIn(office, id)));
});
beforeEach(async () => {
  await office.apply({
    automations: [],
    settings: { key_makers_may_approve: false },
    hooks: [
      { name: "Gate", pattern: "require_approval", options: { wait_s: 0 } },
      { name: "Guard", pattern: "sensitive_file_guard", priority: 1 },
    ],
  });
  await office.sql("DELETE FROM approvals");
});
afterAll(() => office.stop());

async function requestOfRun() {
  const find = async () => (await pending()).find(({ user }) => user === BOT || user === null);
  await expect.poll(find, { timeout: 10_000 }).toBeDefined();
  return find();
}

test.each([PAY, ASK])("whoever was shown a listener's secret is a key maker of a $type step", async (step) => {
  const { name, url, trigger } = await addAutomation(as(ada), [step], { trigger: { type: "webhook" } });
  await as(sam).api("PATCH", `/automations/${name}`, { description: "Edited without seeing the secret" });
  await sendEvent(url, {}, trigger.secret);
  const request = await requestOfRun();
  expect(request).toMatchObject({ initiators: [], key_makers: [ADA] });
  expect(await approve(request, ada)).toBe(403);
  await office.apply({ settings: { key_makers_may_approve: true } });
  expect(await approve(request, ada)).toBe(200);
});

test.each([
  [0, [SAM]],
  [3600, [ADA, SAM]],
])("after a rotation with an overlap of %i s, the makers are %j", async (overlap_s, makers) => {
  const { name, url } = await addAutomation(as(ada), [ASK]);
  const { secret } = await as(sam).api("POST", `/automations/${name}/rotate-secret`, { overlap_s });
  await sendEvent(url, {}, secret);
  expect((await requestOfRun()).key_makers.sort()).toEqual(makers);
});

test.each([
  ["hook_denial", { path: ".env" }],
  ["approval_requested", {}],
])("whoever is behind the call that fires %s has a stake in the run", async (type, input) => {
  await addAutomation(office, [PAY], { trigger: { type } });
  const { key } = await as(sam).api("POST", "/keys", { name: "crm", kind: "service" });
  await office.request("POST", "/tools/execute", { tool_name: "hr_purge", user_id: ADA, input }, { key });
  const request = await requestOfRun();
  expect(request).toMatchObject({ initiators: [ADA], key_makers: [SAM] });
  expect([await approve(request, ada), await approve(request, sam)]).toEqual([403, 403]);
});

test.each([true, false])("whoever retries a run (skip: %s) joins those who started it", async (skip) => {
  const user = `${skip}-${ANN}`;
  const { name } = await addAutomation(office, [{ id: "first", type: "set_user_status", user, status: "active" }, PAY]);
  const { id } = await as(sam).api("POST", `/automations/${name}/runs`, { payload: {} });
  await runWhen(office, id, ["failed"]);
  await office.api("POST", "/users", { id: user });
  await as(ada).api("POST", `/runs/${id}/retry`, { skip });
  const request = await requestOfRun();
  expect(request.initiators).toEqual([SAM, ADA]);
  expect(await approve(request, ada)).toBe(403);
});
