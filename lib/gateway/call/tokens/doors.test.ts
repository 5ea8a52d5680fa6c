import { describe, expect, test, vi } from "vitest";
import { textOf } from "@/lib/testing/mcp";
import { FRIEND, tokenizer, useTokenScene } from "@/lib/testing/tokens";

const scene = useTokenScene();
const onlyGet = tokenizer({}, { filter: 'ctx.upstream_name == "get"' });

test("the REST API and the playground restore and mask as the user", async () => {
  const { gatehouse, read, user, crm } = await scene.tokens([onlyGet]);
  const input = { to: await read(FRIEND) };
  const key = await gatehouse.createKey({ kind: "service" });
  const executed = await gatehouse.api(
    "POST",
    "/tools/execute",
    { tool_name: "crm_send", user_id: user, input },
    { key },
  );
  expect(executed.output.value).toEqual({ sent: input });
  const played = await gatehouse.api("POST", "/playground/call", { tool: "crm_send", user, input });
  expect([played.input, textOf(played.result)]).toEqual([input, JSON.stringify({ sent: input })]);
  expect(crm.calls.slice(1).map((call) => call.input.to)).toEqual([FRIEND, FRIEND]);
});

test("an automation passes a token from step to step, and its run holds no value", async () => {
  const tools = { get: () => ({ email: FRIEND }) };
  const { gatehouse, user, crm, lastAt } = await scene.tokens([onlyGet], {}, { tools });
  const step = { type: "call_tool", user };
  const steps = [
    { ...step, id: "who", tool: "crm_get" },
    { ...step, id: "tell", tool: "crm_send", input: { to: "{{ ctx.steps.who.email }}" } },
  ];
  await gatehouse.apply({ automations: [{ name: "greet", trigger: { type: "manual" }, steps }] });
  const { id } = await gatehouse.api("POST", "/automations/greet/runs", { draft: true });
  const run = () => gatehouse.api("GET", `/runs/${id}`);
  await vi.waitFor(async () => expect((await run()).status).toBe("succeeded"), 10_000);
  expect(lastAt(crm)).toEqual({ to: FRIEND });
  expect(JSON.stringify(await run())).not.toContain("imogen");
  await gatehouse.apply({ automations: [] });
});

test("a resource and a prompt get the value, and answer with the token", async () => {
  const asked = [];
  const offer = {
    resources: { "people://card/{who}": (uri) => (asked.push(uri), `The card at ${uri}`) },
    prompts: { greet: ({ who }) => (asked.push(who), `Greet ${who}`) },
  };
  const { read, key, gatehouse, crm } = await scene.tokens([onlyGet], {}, offer);
  await gatehouse.apply({ servers: [{ name: "crm", url: crm.url }] });
  const who = await read(FRIEND);
  const client = await scene.client({}, key);
  const uri = `people://card/${who}`;
  expect((await client.readResource({ uri })).contents).toMatchObject([{ uri, text: `The card at ${uri}` }]);
  const { messages } = await client.getPrompt({ name: "crm_greet", arguments: { who } });
  expect(messages[0].content.text).toBe(`Greet ${who}`);
  expect(asked).toEqual([`people://card/${FRIEND}`, FRIEND]);
});

test("_meta and answers are restored, and progress, logs and questions are masked", async () => {
  const got = [];
  const requestedSchema = { type: "object", properties: { cc: { type: "string" } } };
  async function chat(_input, { mcpReq }) {
    const { to, progressToken } = mcpReq._meta;
    await mcpReq.notify({ method: "notifications/progress", params: { progressToken, progress: 1, message: to } });
    await mcpReq.log("error", { to });
    const { content } = await mcpReq.elicitInput({ message: `Who besides ${to}?`, requestedSchema });
    got.push(to, content.cc);
    return `Copied ${content.cc}`;
  }
  const { read, key, record } = await scene.tokens([onlyGet], {}, { tools: { chat } });
  const [to, cc] = [await read(FRIEND), await read("second@partner.example")];
  const heard = [];
  const client = await scene.client({ capabilities: { elicitation: {} } }, key);
  client.setNotificationHandler("notifications/message", ({ params }) => void heard.push(params.data.to));
  client.setRequestHandler("elicitation/create", ({ params }) => {
    heard.push(params.message);
    return { action: "accept", content: { cc } };
  });
  await client.setLoggingLevel("debug");
  const onprogress = ({ message }) => heard.push(message);
  expect(textOf(await client.callTool({ name: "crm_chat", _meta: { to } }, { onprogress }))).toBe(`Copied ${cc}`);
  expect(got).toEqual([FRIEND, "second@partner.example"]);
  expect(heard).toEqual([to, to, `Who besides ${to}?`]);
  const kept = await record();
  expect(kept.restored_tokens).toEqual([to, cc]);
  expect(JSON.stringify(kept)).not.toContain("partner.example");
});

describe("the hook server", () => {
  async function serve(hooks) {
    const served = await scene.tokens(hooks);
    const key = await served.gatehouse.createKey({ kind: "service" });
    await served.other.runtime.config.refresh();
    const ask = (point, name, more, at = served.gatehouse) => {
      const question = { execution_id: "one", tool: { toolkit: "crm", name, version: "1" }, ...more };
      return at.api("POST", `/hook-server/${point}`, { ...question, context: { user_id: served.user } }, { key });
    };
    return { ...served, ask };
  }

  test("answers with the real input, and masks the result on any replica", async () => {
    const { ask, other, gatehouse, user } = await serve([onlyGet]);
    const to = (await ask("post", "get", { output: FRIEND })).override.output;
    expect(await ask("pre", "send", { inputs: { to } })).toEqual({ code: "OK", override: { inputs: { to: FRIEND } } });
    for (const inputs of [{ to: FRIEND }, { to }, undefined]) {
      const answer = await ask("post", "send", { inputs, output: `Sent to ${FRIEND}` }, other);
      expect(answer).toEqual({ code: "OK", override: { output: `Sent to ${to}` } });
    }
    const failed = await ask("post", "send", { success: false, execution_error: `No mailbox ${FRIEND}` });
    expect(failed).toEqual({ code: "CHECK_FAILED", error_message: `No mailbox ${to}` });
    const records = await gatehouse.calls({ user });
    expect(records.slice(2, 5).map(({ input }) => input)).toEqual([{ to }, { to }, { to }]);
    expect(JSON.stringify(records)).not.toContain("imogen");
  });

  test("is not told a value that came from one of Gatehouse's own servers", async () => {
    const { ask, read } = await serve([tokenizer({ restore: "true" })]);
    expect(await ask("pre", "send", { inputs: { to: await read(FRIEND) } })).toEqual({ code: "OK" });
  });

  test("refuses to write a placeholder back", async () => {
    const { ask } = await serve([tokenizer({ mode: "redact" })]);
    const to = (await ask("post", "get", { output: FRIEND })).override.output;
    expect(await ask("pre", "send", { inputs: { to } })).toMatchObject({ code: "CHECK_FAILED" });
  });
});
