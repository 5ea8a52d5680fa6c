import { randomUUID } from "node:crypto";
import { expect } from "vitest";
import { addAutomation, post, runWhen, SECRET, signedHeaders } from "@/lib/testing/automations";
import { connectClient, textOf } from "@/lib/testing/mcp";
import { marker, type Scene } from "./scene";

type Call = (tool: string, input: Record<string, unknown>) => Promise<unknown>;

/** A read, a write, a tool's error and two denials, each of which must go as planned for its markers to mean anything. */
async function everyEnding({ inputs }: Scene, place: string, call: Call) {
  const { passing, coded, guarded, blocked } = inputs(place);
  const answer = async (tool: string, input: Record<string, unknown>) => JSON.stringify(await call(tool, input));
  expect(await answer("old_look", {})).toContain("[GONE]");
  expect(await answer("new_read", passing)).toContain("[GONE]");
  expect(await answer("old_write", coded)).toContain("[GONE]");
  expect(await answer("old_fail", passing)).toContain("[GONE]");
  expect(await answer("old_write", guarded)).toMatch(/-32000|CHECK_FAILED|"success":false/);
  expect(await answer("old_write", blocked)).toContain("personal or secret data");
}

async function mcp(scene: Scene, generation: "legacy" | "modern") {
  const options = { generation, capabilities: { elicitation: {} } };
  const client = await connectClient(scene.gatehouse.mcpUrl, scene.agentKey, options);
  await everyEnding(scene, generation, (name, input) => client.callTool({ name, arguments: input }));
  for (const finder of ["pre", "block"] as const) {
    let asked = 0;
    client.setRequestHandler("elicitation/create", () => {
      asked++;
      return { action: "accept", content: { name: marker(finder, `${generation}_answer`) } };
    });
    for (const server of ["old", "new"]) {
      await client.callTool({ name: `${server}_write`, _meta: { note: marker(finder, `${generation}_meta`) } });
      await client.callTool({ name: `${server}_ask` });
    }
    expect(asked).toBe(2);
  }
  await client.getPrompt({ name: "old_greet", arguments: { who: marker("pre", `${generation}_prompt`) } });
  await client.readResource({ uri: `doc://pages/${marker("post", `${generation}_resource`)}` });
  await client.close();
}

function rest(scene: Scene) {
  return everyEnding(scene, "rest", async (tool_name, input) => {
    const options = { key: scene.serviceKey, headers: { "idempotency-key": randomUUID() } };
    await scene.gatehouse.api("POST", "/tools/execute", { tool_name, user_id: "dana", input }, options);
    return scene.other.api("POST", "/tools/execute", { tool_name, user_id: "dana", input }, options);
  });
}

function hookServer(scene: Scene) {
  const options = { key: scene.serviceKey };
  return everyEnding(scene, "hook_server", async (name, inputs) => {
    const tool = { toolkit: "Far", name, version: "1" };
    const question = { execution_id: randomUUID(), tool, context: { user_id: "dana" } };
    const pre = await scene.gatehouse.api("POST", "/hook-server/pre", { ...question, inputs }, options);
    if (pre.code !== "OK") return pre;
    // One gateway leaves the inputs out, and another repeats the first ones.
    const answered = {
      ...question,
      inputs: name === "new_read" ? inputs : undefined,
      output: pre.override?.inputs ?? marker("post", "far_result"),
    };
    return scene.other.api("POST", "/hook-server/post", answered, options);
  });
}

function playground(scene: Scene) {
  return everyEnding(scene, "playground", async (tool, input) => {
    await scene.gatehouse.api("POST", "/playground/dry-run", { tool, user: "dana", input, output: input });
    return scene.gatehouse.api("POST", "/playground/call", { tool, user: "dana", input });
  });
}

async function decide({ gatehouse }: Scene, decision: string, isWanted: (approval: Record<string, string>) => boolean) {
  const find = async () => (await gatehouse.api("GET", "/approvals?status=pending")).items.find(isWanted);
  await expect.poll(find).toBeDefined();
  await gatehouse.api("POST", `/approvals/${(await find()).id}`, { decision });
}

/** Before redaction and after it: approved and used, rejected, and left pending. */
async function approvals(scene: Scene) {
  for (const tool of ["old_early", "old_late"]) {
    for (const decision of ["approve", "reject", "pending"]) {
      const input = { to: marker("pre", `${tool}_${decision}`), case: decision };
      const call = async () => textOf((await scene.gatehouse.callTool(scene.agentKey, tool, input)).result);
      expect(await call()).toContain("Approval is pending");
      if (decision === "pending") continue;
      await decide(scene, decision, (approval) => approval.tool === tool);
      expect((await call()).includes("[GONE]")).toBe(decision === "approve");
    }
  }
}

const callStep = (input: unknown, tool = "old_write") => ({ id: "call", type: "call_tool", tool, user: "bot", input });
const PASS_ON = callStep({ event: "{{ ctx.trigger }}", code: [] });

/** The markers are in the payload, and in the input and output of steps before the call and after it. */
function stepsAround({ target }: Scene) {
  const url = `${target.origin}/sent?to={{ ctx.trigger.to }}`;
  return [
    { id: "same", type: "run_function", function: "same" },
    { id: "ask", type: "approval", message: "Write to {{ ctx.trigger.to }}?" },
    PASS_ON,
    { id: "pause", type: "wait", seconds: 0 },
    { id: "send", type: "http_request", url, body: "{{ ctx.steps.same }}" },
  ];
}

async function finish(scene: Scene, id: string, status: string) {
  await decide(scene, "approve", ({ run_id }) => run_id === id);
  expect((await runWhen(scene.gatehouse, id)).status).toBe(status);
}

async function manualRuns(scene: Scene) {
  const { gatehouse } = scene;
  const { name } = await addAutomation(gatehouse, stepsAround(scene), { trigger: { type: "manual" } });
  const { coded, blocked } = scene.inputs("manual");
  const start = async (payload: object) => (await gatehouse.api("POST", `/automations/${name}/runs`, { payload })).id;
  await finish(scene, await start(coded), "succeeded");
  await finish(scene, await start(blocked), "failed");
}

async function webhooks(scene: Scene) {
  const { gatehouse } = scene;
  const { url, name } = await addAutomation(gatehouse, stepsAround(scene));
  const [body, eventId] = [JSON.stringify(scene.inputs("webhook").coded), randomUUID()];
  const deliver = (secret: string) => post(url, body, signedHeaders(secret, body, { eventId }));
  expect((await deliver("wrong")).status).toBe(401);
  const { run_id, delivery_id } = (await deliver(SECRET)).body;
  await finish(scene, run_id, "succeeded");
  expect([(await deliver(SECRET)).status, (await deliver("wrong")).status]).toEqual([409, 401]);

  const replay = await gatehouse.request("POST", `/webhooks/deliveries/${delivery_id}/replay`, {});
  if (replay.status === 409) expect(replay.text).toContain("audit_payloads");
  else await finish(scene, replay.body.run_id, "succeeded");
  const payload = scene.inputs("test_event").blocked;
  await finish(scene, (await gatehouse.api("POST", `/automations/${name}/test-event`, { payload })).run_id, "failed");
}

/** A schedule has no payload, so its markers come in an HTTP answer. */
async function schedule(scene: Scene) {
  const { gatehouse, target } = scene;
  target.routes["/due"] = (response) => response.end(JSON.stringify(scene.inputs("schedule").passing));
  const steps = [
    { id: "due", type: "http_request", method: "GET", url: `${target.origin}/due` },
    callStep({ due: "{{ ctx.steps.due.body }}" }),
  ];
  const { name } = await addAutomation(gatehouse, steps, { trigger: { type: "schedule", cron: "* * * * * *" } });
  await expect.poll(() => target.sentTo("/due")).not.toEqual([]);
  await gatehouse.api("PATCH", `/automations/${name}`, { trigger: { enabled: false } });
}

/** What is made from the records: saved tests, a function's trial and a hook's replay. Gives the answers. */
async function fromRecords({ gatehouse }: Scene) {
  const answers = [];
  for (const { id } of (await gatehouse.calls({ limit: "200" })).filter(({ door }) => door === "rest")) {
    answers.push(await gatehouse.request("POST", "/tests/from-call", { record_id: id }));
    const trial = { function: { name: "redact" }, event: "pre_tool_use", call_id: id };
    answers.push(await gatehouse.request("POST", "/function-tests", trial));
  }
  for (const hook of ["Redact", "Block", "Function", "Redact results"])
    answers.push(await gatehouse.api("POST", "/hooks/replay", { hook }));
  return JSON.stringify(answers);
}

/** Sends markers through every door, and waits for the runs that this starts. Gives what was made from the records. */
export async function plantEverywhere(scene: Scene): Promise<string> {
  const { gatehouse, target } = scene;
  const announce = { id: "tell", type: "http_request", url: `${target.origin}/tell`, body: "{{ ctx.trigger }}" };
  for (const type of ["hook_denial", "approval_requested"])
    await addAutomation(gatehouse, [announce], { trigger: { type } });

  await Promise.all([
    ...[mcp(scene, "legacy"), mcp(scene, "modern")],
    ...[rest, hookServer, playground, approvals, manualRuns, webhooks, schedule].map((door) => door(scene)),
  ]);
  const runs = async () => (await gatehouse.api("GET", "/runs?limit=200")).items;
  await expect.poll(async () => (await runs()).filter(({ finished_at }) => !finished_at)).toEqual([]);
  const triggers = new Set((await runs()).map(({ trigger }) => trigger));
  expect(triggers).toEqual(new Set(["manual", "webhook", "schedule", "hook_denial", "approval_requested"]));
  return fromRecords(scene);
}
