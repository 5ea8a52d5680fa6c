import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";

let gatehouse, key;
beforeAll(async () => {
  gatehouse = await startGatehouse();
  await gatehouse.apply({ projects: [{ name: "partner" }], users: [{ id: "gone@example.org", status: "suspended" }] });
  key = await gatehouse.createKey({ kind: "service", project: "partner" });
});
afterAll(() => gatehouse.stop());

const send = (point, body, options = { key }) => gatehouse.request("POST", `/hook-server/${point}`, body, options);
const ask = async (point, body) => (await send(point, body)).body;
const call = (more = {}) => ({
  execution_id: "run-7",
  tool: { toolkit: "Mail", name: "send", version: "2" },
  inputs: {},
  context: { user_id: "Dana@example.org" },
  ...more,
});
const setHooks = (...hooks) =>
  gatehouse.apply({ hooks: hooks.map((hook, index) => ({ name: `Hook ${index}`, ...hook })) });
const rules = (event, ...list) => ({ pattern: "rules", event, options: { rules: list } });

test("a pass is exactly OK, and is recorded", async () => {
  await setHooks({ pattern: "query_scope_limit" }, { pattern: "pii_field_redaction" });
  expect((await send("pre", call())).text).toBe('{"code":"OK"}');
  for (const output of [undefined, null, "12", 0, [], { a: 1 }])
    expect((await send("post", call({ output }))).text).toBe('{"code":"OK"}');
  expect((await send("access", { user_id: "a", toolkits: { Mail: { tools: { send: [{}] } } } })).text).toBe("{}");
  expect((await gatehouse.calls({ tool: "Mail_send" })).at(-1)).toMatchObject({
    door: "hook_server",
    execution_id: call().execution_id,
    user: "dana@example.org",
    project: "partner",
    outcome: "ALLOWED",
    hooks: [{ name: "Hook 0" }],
  });
});

test("health needs no key, and the rest needs a service key", async () => {
  expect((await gatehouse.request("GET", "/hook-server/health", undefined, { key: null })).body).toEqual({
    status: "healthy",
  });
  expect(await send("pre", call(), { key: null })).toMatchObject({ status: 401, body: { error: expect.any(String) } });
  expect((await send("pre", call(), { key: await gatehouse.agentKey() })).status).toBe(403);
});

test.each([
  ["pre", "{", "not valid JSON"],
  ["pre", call({ inputs: undefined }), "inputs"],
  ["pre", call({ tool: { name: "a" } }), "tool.toolkit"],
  ["post", call({ success: "no" }), "success"],
  ["access", { user_id: "a", toolkits: { Mail: { tools: { send: {} } } } }, "toolkits.Mail.tools.send"],
  ["access", '{"user_id":"a","toolkits":{"__proto__":{}}}', "__proto__"],
])("a bad %s body is a 400 in the contract's shape: %j", async (point, body, cause) => {
  const reply = await send(point, body);
  expect([reply.status, reply.body]).toEqual([400, { error: expect.stringContaining(cause) }]);
});

describe("pre", () => {
  test("runs the key's project's hooks on the tool as it is described", async () => {
    await setHooks(
      {
        ...rules("pre_tool_use", { execution_id: "run-7", action: "block", error_message: "Not here" }),
        project: "partner",
        filter: 'ctx.tool_name == "Mail_send"',
      },
      { ...rules("pre_tool_use", { action: "deny" }), project: "default" },
      rules("pre_tool_use", { toolkit: "Search", action: "rate_limit", error_message: "Slow down" }),
    );
    expect(await ask("pre", call())).toEqual({ code: "CHECK_FAILED", error_message: "Not here" });
    expect(await ask("pre", call({ execution_id: "run-8" }))).toEqual({ code: "OK" });
    const tool = { toolkit: "Search", name: "web", version: "1" };
    expect(await ask("pre", call({ tool }))).toEqual({ code: "RATE_LIMIT_EXCEEDED", error_message: "Slow down" });
  });

  test.each([
    [undefined, "WRITE"],
    [{ read_only: true }, "READ"],
    [{ read_only: false, destructive: true }, "DESTRUCTIVE"],
    [{ operations: ["read"] }, "READ"],
    [{ operations: ["read"], read_only: false }, "WRITE"],
    [{ operations: ["read", "delete"] }, "DESTRUCTIVE"],
  ])("behavior %j is %s", async (behavior, classification) => {
    await ask("pre", call({ tool: { toolkit: "T", name: "t", version: "1", metadata: { behavior } } }));
    expect((await gatehouse.calls({ tool: "T_t" }))[0].classification).toBe(classification);
  });

  test("changes come back as overrides, with long numbers whole", async () => {
    const override = { secrets: { TOKEN: "t0ken" }, headers: { "X-A": "1" }, server: "next" };
    await gatehouse.apply({ servers: [{ name: "next", url: `${gatehouse.url}/api/health` }] });
    await setHooks({ pattern: "query_scope_limit" }, rules("pre_tool_use", { action: "proceed", override }));
    const tool = { toolkit: "Mail", name: "search", version: "2" };
    const { body, text } = await send(
      "pre",
      JSON.stringify(call({ tool, inputs: { limit: 900, id: 1 } })).replace('"id":1', '"id":9007199254740995'),
    );
    expect(text).toContain('"inputs":{"limit":100,"id":9007199254740995}');
    expect(body.override).toMatchObject({
      secrets: [{ TOKEN: "t0ken" }],
      headers: { "X-A": "1" },
      server: { name: "next", uri: `${gatehouse.url}/api/health`, type: "mcp" },
    });
  });
});

describe("post", () => {
  beforeAll(() =>
    setHooks(
      rules(
        "post_tool_use",
        { tool: "wipe", action: "allow", override: { output: null } },
        { tool: "strict", success: false, action: "block" },
      ),
      { pattern: "pii_detection", event: "post_tool_use" },
    ),
  );
  const named = (name) => ({ toolkit: "Mail", name, version: "1" });

  test.each([
    [
      { to: "tom@example.org", n: 1 },
      { to: "[EMAIL_REDACTED]", n: 1 },
    ],
    [["192.0.2.1"], ["[IP_REDACTED]"]],
    ['{"to":"tom@example.org"}', '{"to":"[EMAIL_REDACTED]"}'],
    [4111111111111111, "[CC_REDACTED]"],
  ])("%j keeps its type as %j", async (output, redacted) => {
    expect(await ask("post", call({ output, inputs: { q: output } }))).toEqual({
      code: "OK",
      override: { output: redacted },
    });
    expect(JSON.stringify((await gatehouse.calls())[0])).not.toMatch(/tom@|192\.0|411111111/);
  });

  test("null is an output too", async () => {
    expect(await ask("post", call({ tool: named("wipe"), output: "x" }))).toEqual({
      code: "OK",
      override: { output: null },
    });
  });

  test("a failure is judged, and an error message that needs redacting is replaced by refusing", async () => {
    expect((await ask("post", call({ tool: named("strict"), success: false }))).code).toBe("CHECK_FAILED");
    expect(await ask("post", call({ success: false, execution_error: "Timed out" }))).toEqual({ code: "OK" });
    expect(await ask("post", call({ success: false, output: {}, execution_error: "No user tom@example.org" }))).toEqual(
      {
        code: "CHECK_FAILED",
        error_message: "No user [EMAIL_REDACTED]",
      },
    );
  });
});

describe("access", () => {
  const [safe, risky] = [{ version: "1" }, { version: "2", metadata: { behavior: { destructive: true } } }];
  const toolkits = { Files: { tools: { clean: [safe, risky] } }, InternalOps: { tools: { constructor: [] } } };
  beforeAll(() =>
    setHooks(
      rules(
        "access",
        { user_id: "blocked", action: "deny" },
        { toolkit: "Internal*", action: "deny" },
        { when: 'ctx.classification == "DESTRUCTIVE"', action: "deny" },
      ),
    ),
  );

  test("each version of each tool is judged", async () => {
    expect(await ask("access", { user_id: "dana", toolkits })).toEqual({
      only: { Files: { tools: { clean: [safe] } } },
      deny: { Files: { tools: { clean: [risky] } }, InternalOps: toolkits.InternalOps },
    });
    expect((await gatehouse.calls())[0]).toMatchObject({
      method: "tools/list",
      outcome: "MUTATED",
      hooks: [{ status: "DENIED" }],
    });
  });

  test.each(["blocked", "Gone@example.org"])("%s sees nothing", async (user_id) => {
    expect(await ask("access", { user_id, toolkits })).toEqual({ only: {}, deny: toolkits });
  });
});

test("a suspended user's calls are refused", async () => {
  for (const point of ["pre", "post"]) {
    expect(await ask(point, call({ context: { user_id: "gone@example.org" } }))).toEqual({
      code: "CHECK_FAILED",
      error_message: "The user is suspended",
    });
  }
});

test("content beside the output is judged and replaced too", async () => {
  const content = (text) => [{ type: "text", text }];
  await setHooks({ pattern: "pii_detection", event: "post_tool_use" });
  for (const output of ["ok", undefined]) {
    expect(await ask("post", call({ output, content: content("ssn 536-90-4399") }))).toEqual({
      code: "OK",
      override: { content: content("ssn [SSN_REDACTED]") },
    });
  }
  expect((await ask("post", call({ output: { to: "a@example.org" }, content: content("sent") }))).override).toEqual({
    output: { to: "[EMAIL_REDACTED]" },
  });
  await setHooks(rules("post_tool_use", { action: "proceed", override: { output: "hidden" } }));
  expect((await ask("post", call({ output: { pay: 1 }, content: content("pay is high") }))).override).toEqual({
    output: "hidden",
    content: content("hidden"),
  });
});
