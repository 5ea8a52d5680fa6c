import { describe, expect, test } from "vitest";
import { textOf } from "@/lib/testing/mcp";
import { form } from "@/lib/testing/mcp/conformance/content";
import { inRounds } from "@/lib/testing/mcp/conformance/input-required";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene();
const SSN = "536-90-4399";
const ssnHook = (mode, more = {}) => ({
  name: "ssn",
  event: "pre_tool_use",
  pattern: "pii_detection",
  options: { types: ["ssn"], mode },
  ...more,
});
const approvalHook = (wait_s) => ({ name: "ask", pattern: "require_approval", priority: 10, options: { wait_s } });
const lastRecord = async () => (await scene.gatehouse.calls())[0];
const received = (upstream) => upstream.requests.map(({ body }) => body).join("\n");
const pending = async () => (await scene.gatehouse.api("GET", "/approvals?status=pending")).items;
const approve = ({ id }) => scene.gatehouse.api("POST", `/approvals/${id}`, { decision: "approve" });

async function serve(sections, offer = {}) {
  await scene.gatehouse.sql("DELETE FROM approvals");
  const upstream = await scene.upstream({ tools: { save: () => "saved" }, ...offer });
  await scene.serve([{ name: "up", url: upstream.url }], { functions: [], ...sections });
  return upstream;
}

describe("_meta", () => {
  async function call(_meta, input = { amount: 5 }) {
    return textOf(await (await scene.client()).callTool({ name: "up_save", arguments: input, _meta }));
  }
  const source = (body) => [{ name: "check", source: `export default function (call) { ${body} }` }];
  const functionHook = { name: "code", event: "pre_tool_use", function: "check" };

  test.each([
    [
      "a pattern",
      { hooks: [ssnHook("block", { filter: "ctx.input.amount > 1 && size(ctx.input) == 1" })] },
      { note: SSN },
    ],
    ["a pattern, in a key", { hooks: [ssnHook("block")] }, { [SSN]: 1 }],
    ["the file guard", { hooks: [{ name: "files", pattern: "sensitive_file_guard" }] }, { path: "/app/.env" }],
    [
      "a rule",
      {
        hooks: [
          {
            name: "rules",
            event: "pre_tool_use",
            pattern: "rules",
            options: { rules: [{ input_match: "env=prod", action: "block" }] },
          },
        ],
      },
      { env: "prod" },
    ],
    [
      "a function",
      { hooks: [functionHook], functions: source(`return { deny: JSON.stringify(call.input).includes("${SSN}") };`) },
      { note: SSN },
    ],
  ])("%s denies what it would deny in the arguments", async (_name, sections, _meta) => {
    const upstream = await serve(sections);
    expect(await call(_meta)).toMatch(/^\[-32000\]/);
    expect(upstream.calls).toEqual([]);
    expect(await lastRecord()).toMatchObject({ outcome: "DENIED", ran: false, hooks: [{ status: "DENIED" }] });
    expect(await call({ note: "harmless" })).toBe("saved");
  });

  test("is redacted, sent and recorded apart from an argument of the same name", async () => {
    const upstream = await serve({ hooks: [ssnHook("redact")] });
    const input = { _also_sent: { _meta: { own: true } } };
    await call({ note: `ssn ${SSN}`, locale: "de" }, input);
    const _meta = { note: "ssn [SSN_REDACTED]", locale: "de" };
    expect(JSON.parse(upstream.requests.at(-1).body).params).toMatchObject({ _meta, arguments: input });
    expect(await lastRecord()).toMatchObject({
      ...{ outcome: "MUTATED", input, input_state: "whole", also_sent: { _meta } },
      hooks: [{ changed: ["/_also_sent_/_meta/note"] }],
    });
  });

  test("does not satisfy a rule that allows", async () => {
    const options = { default_action: "block", rules: [{ input_match: "env=test", action: "proceed" }] };
    await serve({ hooks: [{ name: "rules", event: "pre_tool_use", pattern: "rules", options }] });
    expect(await call({ env: "test" }, { env: "prod" })).toMatch(/^\[-32000\]/);
  });

  test("ids alone are passed on and recorded, and code that checks the arguments is not troubled with them", async () => {
    const upstream = await serve({
      hooks: [functionHook],
      functions: source("return { deny: Object.keys(call.input).length > 1 };"),
    });
    const _meta = { "agent/toolUseId": "toolu_01A09q90qw90lq917835lq9" };
    expect(await call(_meta)).toBe("saved");
    expect(received(upstream)).toContain("toolu_01A09");
    expect((await lastRecord()).also_sent).toEqual({ _meta });
  });

  test.each([
    ["{ amount: 6 }", { tenant: "team-42" }],
    ["{ amount: 6, _also_sent: null }", undefined],
  ])("after a function that gives back %s, the server gets %j", async (input, sent) => {
    const upstream = await serve({ hooks: [functionHook], functions: source(`return { input: ${input} };`) });
    await call({ tenant: "team-42" });
    expect(JSON.parse(upstream.requests.at(-1).body).params).toEqual({
      name: "save",
      arguments: { amount: 6 },
      _meta: sent,
    });
    expect((await lastRecord()).also_sent?._meta).toEqual(sent);
  });

  test("an approval shows and covers it, but for the marks of one attempt", async () => {
    const upstream = await serve({ hooks: [approvalHook(0)] });
    const attempt = (n, tenant) =>
      call({ tenant, callId: `call_abcdefghijklmnop${n}`, turn: { started_at_ms: Date.now() } });
    await attempt(1, "test");
    const [request] = await pending();
    expect(request.input).toEqual({ amount: 5, _also_sent: { _meta: { tenant: "test", turn: {} } } });
    await approve(request);
    expect(await attempt(2, "prod")).toContain("Approval is pending");
    expect(await call()).toContain("Approval is pending");
    for (const more of [
      { parent_message_id: "wire9000usdtoacct7" },
      { callId: "wire-9000-usd-to-acct-7" },
      { start_at: 1893456000 },
    ])
      expect(await call({ tenant: "test", turn: {}, ...more })).toContain("Approval is pending");
    expect(await attempt(3, "test")).toBe("saved");
    expect(received(upstream)).not.toContain("prod");
  });

  test("answers that come ahead of any question are screened too", async () => {
    const upstream = await serve({ hooks: [ssnHook("block")] }, { generation: "modern" });
    const inputResponses = { q: { action: "accept", content: { name: SSN } } };
    const client = await scene.client({ generation: "modern" });
    const result = await client.request({
      method: "tools/call",
      params: { name: "up_save", arguments: {}, inputResponses },
    });
    expect(textOf(result)).toMatch(/^\[-32000\]/);
    expect(received(upstream)).not.toContain(SSN);
  });
});

describe.each([
  ["legacy", "legacy"],
  ["legacy", "modern"],
  ["modern", "legacy"],
  ["modern", "modern"],
])("answers of a %s client to a %s server", (generation, server) => {
  const question = form("Who?", { name: { type: "string" } });
  const save =
    server === "modern"
      ? inRounds([{ q: question }], "state")
      : (_input, { mcpReq }) => mcpReq.send(question).catch(() => "went on");

  async function answering(answer, hooks) {
    const upstream = await serve({ hooks }, { generation: server, tools: { save } });
    const client = await scene.client({ generation, capabilities: { elicitation: {} } });
    client.setRequestHandler("elicitation/create", () => answer);
    const call = () => client.callTool({ name: "up_save", arguments: {} }).then(textOf);
    return { upstream, call, calling: call() };
  }
  const accept = (name) => ({ action: "accept", content: { name } });

  test("a blocked one does not reach the server, and the call says so", async () => {
    const { upstream, calling } = await answering(accept(SSN), [ssnHook("block")]);
    expect(await calling).toMatch(/^\[-32000\].*\(ssn\)\. The tool ran, but the client's answer/);
    const record = await lastRecord();
    expect(record).toMatchObject({
      outcome: "DENIED",
      ran: true,
      hooks: [{ status: "ALLOWED" }, { status: "DENIED" }],
    });
    expect(received(upstream) + JSON.stringify(record)).not.toContain(SSN);
  });

  test("a redacted one is sent and recorded so, and the call is counted once", async () => {
    const limit = {
      name: `once ${generation} ${server}`,
      pattern: "rate_limit",
      options: { max_calls: 1, window_s: 60 },
    };
    const { upstream, calling } = await answering(accept(SSN), [ssnHook("redact"), limit]);
    await calling;
    const record = await lastRecord();
    expect([record.outcome, record.also_sent.answers.flatMap(Object.values)]).toEqual([
      "MUTATED",
      [accept("[SSN_REDACTED]")],
    ]);
    expect(received(upstream)).toContain("[SSN_REDACTED]");
    expect(received(upstream)).not.toContain(SSN);
  });

  test("an answer that is approved too late lets its call be made again, once", async () => {
    const { upstream, call, calling } = await answering(accept("everyone"), [approvalHook(0)]);
    await calling;
    await approve((await pending())[0]);
    expect(await call()).toMatch(/Approval is pending.*The tool ran/);
    await approve((await pending())[0]);
    expect(await call()).toContain("everyone");
    expect(await call()).toContain("Approval is pending");
    expect(received(upstream).split("everyone")).toHaveLength(2);
  });

  test("under an approval hook, one with content waits for its own approval", async () => {
    const { upstream, calling } = await answering(accept("everyone"), [approvalHook(20)]);
    await expect.poll(pending).toHaveLength(1);
    await approve((await pending())[0]);
    await expect.poll(async () => JSON.stringify(await pending())).toContain("everyone");
    expect(received(upstream)).not.toContain("everyone");
    await approve((await pending())[0]);
    await calling;
    expect(received(upstream)).toContain("everyone");
    expect((await lastRecord()).hooks.map(({ status }) => status)).toEqual(["ALLOWED", "ALLOWED"]);
  });
});

describe("a call that ends before the redacting hook", () => {
  const input = { note: `ssn ${SSN}`, amount: 5 };
  const kept = { note: "ssn [REDACTED]", amount: 5 };

  test.each([
    [
      "by an earlier hook",
      "up_save",
      [
        {
          name: "a",
          pattern: "write_authorization",
          priority: 1,
          options: { blocked_classifications: ["READ", "WRITE", "DESTRUCTIVE"] },
        },
      ],
    ],
    [
      "by a failed filter",
      "up_save",
      [{ name: "a", pattern: "sensitive_file_guard", priority: 1, filter: "ctx.input.none > 1" }],
    ],
    ["as an unknown tool", "up_typo", []],
  ])("%s keeps none of what that would remove", async (_name, tool, hooks) => {
    await serve({ hooks: [...hooks, ssnHook("redact", { filter: 'ctx.toolkit == "up"' })] });
    await scene.gatehouse.callTool(scene.key, tool, input);
    expect(await lastRecord()).toMatchObject({ outcome: "DENIED", input: kept });
  });

  test("keeps what only a hook for other tools would remove", async () => {
    await serve({ hooks: [ssnHook("redact", { filter: 'ctx.toolkit == "other"' })] });
    await scene.gatehouse.callTool(scene.key, "up_typo", input);
    expect((await lastRecord()).input).toEqual(input);
  });

  test("held for approval, keeps it in neither its record nor its request", async () => {
    const upstream = await serve({ hooks: [approvalHook(0), ssnHook("redact")] });
    await scene.call("up_save", input);
    const [request] = await pending();
    expect([request.input, (await lastRecord()).input]).toEqual([kept, kept]);
    await approve(request);
    expect(await scene.call("up_save", { ...input, note: "ssn 536-90-4398" })).toContain("Approval is pending");
    await scene.call("up_save", input);
    expect(upstream.calls.map((call) => call.input.note)).toEqual(["ssn [SSN_REDACTED]"]);
  });

  test("held before a function, is shown by its request alone, until the function has redacted it", async () => {
    const functions = [
      { name: "mask", source: 'export default (call) => ({ input: { ...call.input, note: "ssn ***" } });' },
    ];
    await serve({ functions, hooks: [approvalHook(0), { name: "mask", event: "pre_tool_use", function: "mask" }] });
    await scene.call("up_save", input);
    const [request] = await pending();
    expect([request.input, (await lastRecord()).input_state]).toEqual([input, "omitted"]);
    await approve(request);
    expect(await scene.call("up_save", input)).toBe("saved");
    await expect.poll(async () => (await scene.gatehouse.api("GET", `/approvals/${request.id}`)).input).toEqual(kept);
  });
});

test.each([
  ["a post hook", { name: "cards", pattern: "credit_card_blocking" }],
  ["a post hook's failed filter", { name: "cards", pattern: "credit_card_blocking", filter: "ctx.output.none > 1" }],
])("after a denial by %s, agent and reviewer read that the tool ran", async (_name, hook) => {
  await serve({ hooks: [hook] }, { tools: { move: () => "moved 4111 1111 1111 1111" } });
  const ran = /^(\[-32000\] )?The .*[^.]\. The tool ran, but its result was withheld\.$/;
  expect(await scene.call("up_move")).toMatch(ran);
  expect(await lastRecord()).toMatchObject({ outcome: "DENIED", ran: true, reason: expect.stringMatching(ran) });
});
