import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { addAutomation, post, runWhen, SECRET, signedHeaders, startRun, startTarget } from "@/lib/testing/automations";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";
import { createDatabase, runSql } from "@/lib/testing/postgres";
import { spawnGatehouse } from "@/lib/testing/process";

const MAIL = "dana.private@example.org";
const BLOCKED = "123-45-6789";
const EVENT = { mail: MAIL, team: "support" };
let gatehouse, upstream, target;

const policy = () => ({
  servers: [{ name: "crm", url: upstream.url }],
  hooks: [
    { name: "Block", event: "pre_tool_use", pattern: "pii_detection", options: { mode: "block", types: ["ssn"] } },
    { name: "Redact", event: "pre_tool_use", pattern: "pii_detection", options: { types: ["email"] } },
  ],
});

beforeAll(async () => {
  const tools = {
    note: () => "noted",
    hang: () => new Promise(() => undefined),
    crash: () => Promise.reject(new Error("No account for Dana Private")),
    fail: () => ({ isError: true, content: [{ type: "text", text: "No account for Dana Private" }] }),
  };
  [gatehouse, upstream, target] = await Promise.all([startGatehouse(), startUpstream({ tools }), startTarget()]);
});
beforeEach(async () => {
  await gatehouse.apply({ ...policy(), automations: [], settings: { audit_payloads: true } });
  await gatehouse.sql("TRUNCATE automation_runs, webhook_deliveries, approvals");
  target.requests.length = 0;
});
afterAll(() => Promise.all([gatehouse.stop(), upstream.close(), target.stop()]));

const call = (tool = "note") => ({
  ...{ id: tool, type: "call_tool", tool: `crm_${tool}`, user: "bot" },
  input: { text: "About {{ ctx.trigger.mail }}" },
});
const send = (id, value = "ctx.trigger.mail") => ({
  ...{ id, type: "http_request", retries: 0, url: `${target.origin}/${id}?to={{ ${value} }}` },
  body: { to: `{{ ${value} }}` },
});
const ask = (id = "ask") => ({ id, type: "approval", message: "Write to {{ ctx.trigger.mail }}?" });
const sent = (id) => target.sentTo(`/${id}`).map(({ body }) => JSON.parse(body).to);
const deliveries = async () => (await gatehouse.api("GET", "/webhooks/deliveries")).items.reverse();

async function approve(id) {
  const waitingOn = async () =>
    (await gatehouse.api("GET", "/approvals?status=pending")).items.find(({ run_id }) => run_id === id);
  await expect.poll(waitingOn).toBeDefined();
  await gatehouse.api("POST", `/approvals/${(await waitingOn()).id}`, { decision: "approve" });
}

async function atRest(databaseUrl = gatehouse.databaseUrl) {
  const tables = ["automation_runs", "webhook_deliveries", "approvals"];
  const rows = await runSql(databaseUrl, tables.map((table) => `SELECT t::text FROM ${table} t`).join(" UNION ALL "));
  return rows.map(({ t }) => t).join("\n");
}

async function deliver(url, { eventId = randomUUID() as string, secret = SECRET, body = JSON.stringify(EVENT) } = {}) {
  return (await post(url, body, signedHeaders(secret, body, { eventId }))).body;
}

describe("a value that a hook found", () => {
  test("leaves the run, its requests and their announcements, while later steps get the true one", async () => {
    const announce = [{ id: "pause", type: "wait", seconds: 0 }, send("chat", "ctx.trigger.message")];
    await addAutomation(gatehouse, announce, { trigger: { type: "approval_requested" } });
    target.routes[`/look?to=${encodeURIComponent(MAIL)}`] = (response) => response.end(JSON.stringify({ found: MAIL }));
    const steps = [send("look"), ask(), call(), ask("again"), send("last", "ctx.steps.look.body.found"), send("end")];
    const id = await startRun(gatehouse, steps, EVENT);
    await approve(id);
    await expect.poll(async () => (await gatehouse.api("GET", `/runs/${id}`)).steps[3].status).toBe("waiting");
    expect(await atRest()).not.toContain("dana.private");

    await approve(id);
    expect(await runWhen(gatehouse, id)).toMatchObject({
      status: "succeeded",
      removed: "redacted",
      payload: { mail: "[REDACTED]", team: "support" },
    });
    expect([sent("last"), sent("end")]).toEqual([[MAIL], [MAIL]]);
    await expect.poll(() => gatehouse.sql("SELECT FROM automation_runs WHERE status <> 'succeeded'")).toEqual([]);
    expect(await atRest()).not.toContain("dana.private");
    expect(await gatehouse.sql("SELECT FROM automation_runs WHERE originals IS NOT NULL")).toEqual([]);
  });

  test("leaves a run that it failed, and a retry gets the true one", async () => {
    const id = await startRun(gatehouse, [call(), send("last")], { mail: BLOCKED });
    expect(await runWhen(gatehouse, id)).toMatchObject({ status: "failed", removed: "redacted" });
    expect(await atRest()).not.toContain(BLOCKED);

    await gatehouse.apply({ hooks: [] });
    await gatehouse.api("POST", `/runs/${id}/retry`, {});
    expect(await runWhen(gatehouse, id)).toMatchObject({ status: "succeeded", removed: "redacted" });
    expect(JSON.stringify(upstream.calls.at(-1))).toContain(BLOCKED);
    expect(sent("last")).toEqual([BLOCKED]);
    expect(await atRest()).not.toContain(BLOCKED);
  });

  test("is not written back by a step that changes a user, nor kept by a cancelled run", async () => {
    const upsert = { id: "add", type: "upsert_user", user: "someone" };
    const id = await startRun(gatehouse, [call(), upsert, { id: "pause", type: "wait", seconds: 600 }], EVENT);
    await runWhen(gatehouse, id, ["waiting"]);
    await gatehouse.api("POST", `/runs/${id}/cancel`);
    expect(await atRest()).not.toContain("dana.private");
    expect(await gatehouse.sql("SELECT originals FROM automation_runs")).toEqual([{ originals: null }]);
  });

  test("leaves every delivery of its event, earlier and later, and a replay gets the true one", async () => {
    const { url } = await addAutomation(gatehouse, [ask(), call(), send("last")]);
    const eventId = randomUUID();
    const copies = async () => {
      await deliver(url, { eventId, secret: "wrong" });
      await deliver(url, { secret: "wrong" });
      await deliver(url, { eventId, body: `{"again": "${MAIL}"}` });
      await deliver(url, { eventId, body: `{"mail": ${MAIL}}` });
    };
    const first = await deliver(url, { eventId });
    await copies();
    const replay = () => gatehouse.api("POST", `/webhooks/deliveries/${first.delivery_id}/replay`, {});
    const early = await replay();
    await approve(first.run_id);
    await runWhen(gatehouse, first.run_id);
    await copies();
    const late = await replay();
    await runWhen(gatehouse, late.run_id, ["waiting"]);

    expect(await atRest()).not.toContain("dana.priv");
    const listed = await deliveries();
    expect(listed.map(({ removed }) => removed)).toEqual(Array(11).fill("redacted"));
    expect(JSON.parse(listed[0].body)).toEqual({ mail: "[REDACTED]", team: "support" });
    for (const { run_id } of [early, late]) await approve(run_id).then(() => runWhen(gatehouse, run_id));
    expect(sent("last")).toEqual([MAIL, MAIL, MAIL]);
  });

  test("is not written back by a worker that was in a step while another run found it", async () => {
    const held = [];
    target.routes[`/slow?to=${encodeURIComponent(MAIL)}`] = (response) => held.push(response);
    const { url, name } = await addAutomation(gatehouse, [send("slow"), send("last")]);
    const first = await deliver(url);
    await expect.poll(() => held).toHaveLength(1);
    await gatehouse.api("POST", `/automations/${name}/publish`, { steps: [call()] });
    const replay = await gatehouse.api("POST", `/webhooks/deliveries/${first.delivery_id}/replay`, {});
    await runWhen(gatehouse, replay.run_id);

    held[0].end(MAIL);
    expect(await runWhen(gatehouse, first.run_id)).toMatchObject({ status: "succeeded", removed: "redacted" });
    expect(sent("last")).toEqual([MAIL]);
    expect(await atRest()).not.toContain("dana.private");
  });

  test("is gone after kill -9 in the call, and the run goes on with the true one", async () => {
    const DATABASE_URL = await createDatabase();
    const doomed = await spawnGatehouse({ DATABASE_URL });
    onTestFinished(() => void doomed.stop("SIGKILL"));
    await doomed.apply(policy());
    const before = upstream.calls.length;
    const { run_id } = await deliver((await addAutomation(doomed, [call("hang"), send("last")])).url);
    await expect.poll(() => upstream.calls).toHaveLength(before + 1);
    await doomed.stop("SIGKILL");
    expect(await atRest(DATABASE_URL)).not.toContain("dana.private");

    await runSql(DATABASE_URL, "UPDATE automation_runs SET due_at = now()");
    const survivor = await startGatehouse({ DATABASE_URL });
    onTestFinished(() => survivor.stop());
    expect((await runWhen(survivor, run_id)).steps[0].outcome_unknown).toBe(true);
    await survivor.api("POST", `/runs/${run_id}/retry`, { skip: true });
    expect(await runWhen(survivor, run_id)).toMatchObject({ status: "succeeded" });
    expect(sent("last")).toEqual([MAIL]);
  });

  test("leaves a run that holds none as it is", async () => {
    const run = await runWhen(gatehouse, await startRun(gatehouse, [call()], { mail: "nobody" }));
    expect(run).toMatchObject({ status: "succeeded", removed: null, payload: { mail: "nobody" } });
  });
});

describe("with audit_payloads off", () => {
  const switchOff = () => gatehouse.apply({ hooks: [], settings: { audit_payloads: false } });
  const DATA = /dana.private|Dana Private|support/;

  test("a run works on its payload and ends without it, and a retry and a replay say why they cannot", async () => {
    await switchOff();
    const { url } = await addAutomation(gatehouse, [ask(), send("last"), call("fail")]);
    const { run_id, delivery_id } = await deliver(url);
    await deliver(url, { body: "Dana Private" });
    expect(await deliveries()).toMatchObject(Array(2).fill({ body: null, hint: null, removed: "not_kept" }));
    await approve(run_id);
    const run = await runWhen(gatehouse, run_id);
    expect(run).toMatchObject({ status: "failed", payload: null, removed: "not_kept" });
    expect(run.error).toMatch(/^Step "fail": .*not kept/);
    expect(sent("last")).toEqual([MAIL]);
    expect(await atRest()).not.toMatch(DATA);

    for (const path of [`/runs/${run_id}/retry`, `/webhooks/deliveries/${delivery_id}/replay`]) {
      const { status, text } = await gatehouse.request("POST", path, {});
      expect([status, text]).toEqual([409, expect.stringContaining("audit_payloads")]);
    }
  });

  test("what was stored before is emptied, and a run that still waits goes on", async () => {
    const activate = { id: "on", type: "set_user_status", user: "{{ ctx.trigger.mail }}", status: "active" };
    const failed = [];
    for (const steps of [[call("crash")], [activate]]) {
      const { run_id } = await deliver((await addAutomation(gatehouse, steps)).url);
      failed.push((await runWhen(gatehouse, run_id)).id);
    }
    await gatehouse.api("POST", `/runs/${failed[0]}/retry`, {});
    await runWhen(gatehouse, failed[0]);
    const [waiting, cancelled] = [
      await startRun(gatehouse, [ask(), send("last")], EVENT),
      await startRun(gatehouse, [ask()], EVENT),
    ];
    for (const id of [waiting, cancelled]) await runWhen(gatehouse, id, ["waiting"]);

    await switchOff();
    await expect.poll(deliveries).toMatchObject(Array(2).fill({ body: null, removed: "not_kept" }));
    expect(await gatehouse.api("POST", `/runs/${cancelled}/cancel`)).toMatchObject({ removed: "not_kept" });
    await approve(waiting);
    await runWhen(gatehouse, waiting);
    expect(sent("last")).toEqual([MAIL]);
    expect(await atRest()).not.toMatch(DATA);
    expect((await runWhen(gatehouse, failed[1])).error).toBe('Step "on": There is no user "[REDACTED]"');
    expect(await gatehouse.sql("SELECT FROM automation_runs WHERE originals IS NOT NULL")).toEqual([]);
  });
});
