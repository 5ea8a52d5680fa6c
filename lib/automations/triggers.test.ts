import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { addAutomation, runWhen, startRun } from "@/lib/testing/automations";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";
import { nextTick } from "./triggers/cron";

let gatehouse, upstream;
beforeAll(async () => {
  [gatehouse, upstream] = await Promise.all([
    startGatehouse(),
    startUpstream({ tools: { read: () => "read", deploy: () => "deployed" } }),
  ]);
  const pre = (name, pattern, options?, filter?) => ({ name, event: "pre_tool_use", pattern, options, filter });
  await gatehouse.apply({
    servers: [{ name: "ops", url: upstream.url }],
    functions: [{ name: "broken", source: "export default () => { throw new Error('oops') }" }],
    hooks: [
      pre("Guard", "sensitive_file_guard"),
      pre("No personal data", "pii_detection", { mode: "block" }),
      pre("Ask", "require_approval", { wait_s: 0 }, 'ctx.tool_name == "ops_deploy"'),
      { name: "Broken", event: "pre_tool_use", function: "broken", filter: "has(ctx.input.break)" },
    ],
  });
});
afterAll(() => Promise.all([gatehouse.stop(), upstream.close()]));

const runsOf = async ({ name }) => (await gatehouse.api("GET", `/automations/${name}/runs`)).items;
const call = (tool, input = {}) => ({ id: "call", type: "call_tool", tool, user: "bot@example.org", input });
const switchOff = ({ name }) => gatehouse.api("PATCH", `/automations/${name}`, { trigger: { enabled: false } });
const decide = (id, decision, reason?) => gatehouse.api("POST", `/approvals/${id}`, { decision, reason });

describe("a schedule", () => {
  test("fires once for each time, however many replicas there are", async () => {
    const replica = await startGatehouse({ DATABASE_URL: gatehouse.databaseUrl });
    const made = await addAutomation(gatehouse, [], { trigger: { type: "schedule", cron: "* * * * * *" } });
    await expect.poll(async () => (await runsOf(made)).length).toBeGreaterThan(1);
    await Promise.all([switchOff(made), replica.stop()]);
    const times = (await runsOf(made)).map(({ payload }) => payload.time);
    expect(new Set(times).size).toBe(times.length);
    expect(times.at(-1) > made.updated_at).toBe(true);
  });

  test("makes up for the latest time that was missed while Gatehouse was down", async () => {
    const minute = (new Date().getUTCMinutes() + 30) % 60;
    const made = await addAutomation(gatehouse, [], { trigger: { type: "schedule", cron: `${minute} * * * *` } });
    expect(await runsOf(made)).toEqual([]);
    await gatehouse.sql("UPDATE resources SET updated_at = now() - interval '5 hours' WHERE name = $1", [made.name]);
    const restarted = await startGatehouse({ DATABASE_URL: gatehouse.databaseUrl });
    await expect.poll(() => runsOf(made)).toHaveLength(1);
    await restarted.stop();
    expect(Date.parse(made.next_run_at) - Date.parse((await runsOf(made))[0].payload.time)).toBe(3_600_000);
  });

  test("follows its time zone, and is checked on save", async () => {
    const berlin = { cron: "0 9 * * mon-fri", timezone: "Europe/Berlin" };
    expect(nextTick(berlin, Date.parse("2030-03-29T12:00Z")).toISOString()).toBe("2030-04-01T07:00:00.000Z");
    const save = (more) => addAutomation(gatehouse, [], { trigger: { type: "schedule", ...berlin, ...more } });
    for (const cron of ["daily", "61 * * * *", "0 0 30 2 *"])
      await expect(save({ cron })).rejects.toThrow("trigger.cron");
    await expect(save({ timezone: "Berlin" })).rejects.toThrow("trigger.timezone");
  });
});

describe("a hook's denial", () => {
  test("starts a run that holds nothing of the call's input, and whose own denial starts none", async () => {
    const made = await addAutomation(gatehouse, [call("ops_read", { path: ".env" })], {
      trigger: { type: "hook_denial" },
    });
    const key = await gatehouse.agentKey("dana@example.org");
    for (const input of [{}, { break: true }]) await gatehouse.callTool(key, "ops_read", input);
    await gatehouse.callTool(key, "ops_deploy");
    await gatehouse.callTool(key, "ops_read", { note: "ssn 123-45-6789" });
    await expect.poll(() => runsOf(made)).toMatchObject([{ status: "failed" }]);
    await switchOff(made);

    const [denied] = await gatehouse.calls({ user: "dana@example.org" });
    const runs = await runsOf(made);
    expect(runs).toMatchObject([
      { source: denied.id, payload: { user: "dana@example.org", tool: "ops_read", hook: "No personal data" } },
    ]);
    expect(JSON.stringify(runs)).not.toContain("6789");
  });

  test("is narrowed by hook and condition, and capped for each user", async () => {
    const trigger = { type: "hook_denial", hooks: ["Guard"], if: 'ctx.trigger.user != "exempt"', max_per_minute: 2 };
    const made = await addAutomation(gatehouse, [], { trigger });
    await gatehouse.callTool(await gatehouse.agentKey("other hook"), "ops_read", { note: "ssn 123-45-6789" });
    for (const [user, times] of [
      ["exempt", 1],
      ["noisy", 4],
      ["quiet", 1],
    ]) {
      const key = await gatehouse.agentKey(user);
      for (let time = 0; time < times; time++) await gatehouse.callTool(key, "ops_read", { path: ".env" });
    }
    await expect
      .poll(async () => (await runsOf(made)).map(({ payload }) => payload.user).sort())
      .toEqual(["noisy", "noisy", "quiet"]);
    await expect(addAutomation(gatehouse, [], { trigger: { ...trigger, if: "ctx.trigger.usr == 1" } })).rejects.toThrow(
      "trigger.if",
    );
  });
});

describe("approvals", () => {
  const ask = { id: "ask", type: "approval", message: "Let {{ ctx.trigger.who }} in?" };
  const waiting = async (steps) => runWhen(gatehouse, await startRun(gatehouse, steps, { who: "Dana" }), ["waiting"]);

  test("an approval step holds the run until a reviewer approves", async () => {
    const { id, steps } = await waiting([ask, call("ops_read", { why: "{{ ctx.steps.ask.reason }}" })]);
    expect(await decide(steps[0].approval_id, "approve", "On call")).toMatchObject({
      run_id: id,
      message: "Let Dana in?",
    });
    expect((await runWhen(gatehouse, id)).steps[1]).toMatchObject({
      status: "succeeded",
      input: { input: { why: "On call" } },
    });
  });

  test("neither the requester nor the admin who started the run can approve it", async () => {
    const keyOf = (user) => gatehouse.createKey({ kind: "admin", role: "super_admin", user });
    const [starter, requester] = [await keyOf("sam@example.org"), await keyOf("rae@example.org")];
    const { name } = await addAutomation(gatehouse, [
      { ...ask, requester: "{{ ctx.trigger.who }}" },
      call("ops_deploy", { n: 1 }),
    ]);
    const { run_id } = await gatehouse.api(
      "POST",
      `/automations/${name}/test-event`,
      { payload: { who: "Rae@example.org" } },
      { key: starter },
    );
    for (const [index, barred] of [[starter, requester], [starter]].entries()) {
      const approvalId = async () => (await gatehouse.api("GET", `/runs/${run_id}`)).steps[index].approval_id;
      await expect.poll(approvalId).toBeDefined();
      const path = `/approvals/${await approvalId()}`;
      for (const key of barred)
        expect((await gatehouse.request("POST", path, { decision: "approve" }, { key })).status).toBe(403);
      await decide(await approvalId(), "approve");
    }
  });

  test("a rejection fails the run and cannot be skipped, and cancelling withdraws the request", async () => {
    const rejected = await waiting([ask, call("ops_read")]);
    await decide(rejected.steps[0].approval_id, "reject", "No");
    expect(await runWhen(gatehouse, rejected.id)).toMatchObject({
      status: "failed",
      error: expect.stringMatching(/Rejected.*No/),
    });
    expect((await gatehouse.request("POST", `/runs/${rejected.id}/retry`, { skip: true })).status).toBe(409);

    const cancelled = await waiting([ask]);
    await gatehouse.api("POST", `/runs/${cancelled.id}/cancel`);
    expect((await gatehouse.api("GET", `/approvals?run=${cancelled.id}`)).items).toMatchObject([
      { status: "cancelled" },
    ]);
  });

  test("a request starts a run, whose own requests start no more, and whose held call goes on when approved", async () => {
    const steps = [{ ...ask, message: "{{ ctx.trigger.url }}" }, call("ops_deploy", { n: 2 })];
    const made = await addAutomation(gatehouse, steps, { trigger: { type: "approval_requested" } });
    await gatehouse.callTool(await gatehouse.agentKey("eve@example.org"), "ops_deploy", { token: "in-the-input" });
    const [{ id, payload }] = await runsOf(made);
    expect(payload).toMatchObject({
      user: "eve@example.org",
      tool: "ops_deploy",
      url: expect.stringContaining(payload.approval_id),
    });
    expect(JSON.stringify(payload)).not.toContain("in-the-input");

    for (const index of [0, 1]) {
      const approvalId = async () => (await gatehouse.api("GET", `/runs/${id}`)).steps[index].approval_id;
      await expect.poll(approvalId).toBeDefined();
      await decide(await approvalId(), "approve");
    }
    expect((await runWhen(gatehouse, id)).steps[1]).toMatchObject({ status: "succeeded", output: "deployed" });
    expect(await runsOf(made)).toHaveLength(1);
  });
});
