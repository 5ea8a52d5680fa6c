import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { addAutomation, runWhen } from "@/lib/testing/automations";
import { signedIn } from "@/lib/testing/oauth/browser";
import { startOffice } from "@/lib/testing/proof/office";

const [ADA, SAM, RITA, ANN] = ["ada", "sam", "rita", "ann"].map((name) => `${name}@example.org`);
let office, ada, sam, rita, keys;

beforeAll(async () => {
  office = await startOffice();
  const roles = { [ADA]: "super_admin", [SAM]: "super_admin", [RITA]: "reviewer" };
  await office.apply({ users: Object.entries(roles).map(([id, role]) => ({ id, role })) });
  [ada, sam, rita] = await Promise.all([ADA, SAM, RITA].map((id) => signedIn(office, id)));
  const make = async (maker, name, wanted) => ({
    key: (await office.api("POST", "/keys", { name, kind: "admin", ...wanted }, maker)).key,
  });
  const userless = await make(ada, "userless", { role: "super_admin" });
  keys = {
    userless,
    ritas: await make(ada, "ritas", { role: "reviewer", user: RITA }),
    sams: await make(ada, "sams", { role: "super_admin", user: SAM }),
    second: await make(userless, "second", { role: "reviewer" }),
    agent: await make(userless, "agent", { kind: "agent", user: ANN }),
    service: await make(ada, "crm", { kind: "service" }),
  };
});
beforeEach(async () => {
  await office.reset();
  await office.apply({
    settings: { approvals_require_sign_in: false, key_makers_may_approve: false },
    hooks: [{ name: "Gate", pattern: "require_approval", options: { wait_s: 0 } }],
  });
});
afterAll(() => office.stop());

async function decide(reviewer, decision = "approve") {
  const pending = async () => (await office.api("GET", "/approvals?status=pending")).items;
  await expect.poll(pending).toHaveLength(1);
  return office.request("POST", `/approvals/${(await pending())[0].id}`, { decision }, reviewer);
}
const play = (admin) => office.api("POST", "/playground/call", { tool: "hr_pay", user: ANN }, admin);
const decisions = async () => (await office.api("GET", "/audit/events?type=approval_decided")).items;

async function run(step, start) {
  const { name } = await addAutomation(office, [{ id: "step", ...step }]);
  const started = await office.api("POST", `/automations/${name}/${start}`, { payload: {} }, keys.sams);
  onTestFinished(() => runWhen(office, started.run_id ?? started.id));
}
const PAY = { type: "call_tool", tool: "hr_pay", user: ANN };
const QUESTION = {
  execution_id: "e",
  tool: { toolkit: "B", name: "pay", version: "1" },
  inputs: {},
  context: { user_id: ANN },
};

test.each([
  ["in her own name", async () => office.callTool(await office.agentKey(ADA), "hr_pay")],
  ["in the playground", () => play(ada)],
  ["in the playground with a userless key", () => play(keys.userless)],
  ["with an agent key", () => office.callTool(keys.agent.key, "hr_pay")],
  [
    "with a service key",
    () => office.api("POST", "/tools/execute", { tool_name: "hr_pay", user_id: ANN }, keys.service),
  ],
  ["at the hook server", () => office.api("POST", "/hook-server/pre", QUESTION, keys.service)],
  [
    "by joining another's request",
    () => office.call("ann", "pay").then(() => office.callTool(keys.agent.key, "hr_pay")),
  ],
  ["in a run", () => run(PAY, "runs")],
  ["in a run's own request", () => run({ type: "approval", message: "Go?" }, "runs")],
  ["in a test delivery's run", () => run({ type: "approval", message: "Go?" }, "test-event")],
])("what an admin asks for %s, neither she nor any key that she made approves", async (_name, ask) => {
  await ask();
  for (const reviewer of [ada, keys.userless, keys.ritas, keys.second]) {
    expect((await decide(reviewer)).body.error?.message).toContain("Nobody approves their own call");
  }
  expect((await decide(rita)).body).toMatchObject({ status: "approved", decided_by: RITA });
});

test("a key in another's name may be in the hands of either, and the record names both", async () => {
  await play(keys.sams);
  expect([(await decide(ada)).status, (await decide(sam)).status]).toEqual([403, 403]);
  await play(keys.userless);
  await play(sam);
  await play(undefined);
  await office.api("POST", "/tools/execute", { tool_name: "hr_pay", user_id: ANN }, keys.service);
  await office.call("ann", "pay");
  expect((await office.calls()).map(({ initiator }) => initiator).reverse()).toEqual([
    `${SAM} (key sams), made by ${ADA}`,
    ...[ADA, SAM, "GATEHOUSE_ADMIN_KEY", "key crm", null],
  ]);
});

test("a decision names its key's maker, and is sealed", async () => {
  await office.call("ann", "pay");
  const { body } = await decide(keys.ritas);
  expect(body.decided_by).toBe(`${RITA} (key ritas), made by ${ADA}`);
  expect((await decisions())[0]).toMatchObject({
    actor: body.decided_by,
    address: "127.0.0.1",
    detail: { decision: "approve", approval_id: body.id, tool: "hr_pay", user: ANN, signed_in: false, makers: [ADA] },
  });
});

test("a decision whose event cannot be written is not made", async () => {
  await office.call("ann", "pay");
  await office.sql(
    "ALTER TABLE config_changes ADD CONSTRAINT no_events CHECK (section <> 'security_events') NOT VALID",
  );
  expect((await decide(rita)).status).toBeGreaterThanOrEqual(500);
  await office.sql("ALTER TABLE config_changes DROP CONSTRAINT no_events");
  expect((await decide(rita, "reject")).status).toBe(200);
  expect((await decisions())[0].detail).toMatchObject({ decision: "reject", signed_in: true });
});

test("GATEHOUSE_ADMIN_KEY approves what it asked for, until only signed-in people may decide", async () => {
  await play(undefined);
  expect((await decide(undefined)).status).toBe(200);
  await office.apply({ settings: { approvals_require_sign_in: true } });
  await office.call("ann", "purge");
  for (const [reviewer, decision] of [[undefined], [keys.ritas], [keys.ritas, "reject"]]) {
    expect((await decide(reviewer, decision)).body.error.message).toContain("approvals_require_sign_in");
  }
  expect((await decide(rita)).status).toBe(200);
});

test("key_makers_may_approve frees an agent key's maker, but not for a call that she made", async () => {
  await office.apply({ settings: { key_makers_may_approve: true } });
  await office.callTool(keys.agent.key, "hr_purge");
  expect((await decide(ada)).status).toBe(200);
  await play(keys.userless);
  expect((await decide(ada)).status).toBe(403);
});
