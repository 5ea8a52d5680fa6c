import { describe, expect, onTestFinished, test } from "vitest";
import { ENDPOINTS } from "@/lib/contracts/hooks/extensions";
import { replyWith, startHookServer } from "@/lib/testing/extensions/hook-server";
import { USER, useScene } from "@/lib/testing/extensions/scene";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";

const annotations = { readOnlyHint: true, destructiveHint: false, idempotentHint: true, openWorldHint: false };
const scene = useScene(
  {
    echo: (input) => input,
    lookup: { annotations, handler: () => ({ content: [], structuredContent: { ssn: "123-45-6789" } }) },
    broken: () => ({ isError: true, content: [{ type: "text", text: "No such customer" }] }),
    deep: () => `${"[".repeat(200)}"123-45-6789"${"]".repeat(200)}`,
  },
  {
    headers: { "X-Api-Key": "${secret:CRM_KEY}" },
    secrets: { CRM_KEY: "stored-key-0123456789" },
    tools: { lookup: { service_domains: ["crm"], operations: ["read"], extras: { IdP: "entra_id" } } },
  },
);
const PRE = { event: "pre_tool_use" };
const POST = { event: "post_tool_use" };
const OPEN = { failure_mode: "open" };
const overriding = (override) => ({ code: "OK", override });
const bodiesOf = (endpoint) => scene.hookServer.requestsTo(endpoint).map(({ body }) => body);

describe("requests", () => {
  test("describe the call, with one id before and after, and with secrets by name only", async () => {
    await scene.useHooks([PRE, POST], { auth: { type: "bearer", token: "hook-token" } });
    const { record } = await scene.call("lookup", { id: 7 });
    const metadata = {
      classification: { service_domains: ["crm"] },
      behavior: { operations: ["read"], read_only: true, destructive: false, idempotent: true, open_world: false },
      extras: { IdP: "entra_id" },
    };
    const pre = {
      execution_id: record.id,
      tool: { name: "lookup", toolkit: "crm", version: "1.2.3", metadata },
      inputs: { id: 7 },
      context: { user_id: USER, secrets: ["CRM_KEY"] },
    };
    expect(bodiesOf("pre")).toEqual([pre]);
    expect(bodiesOf("post")).toEqual([{ ...pre, success: true, output: { ssn: "123-45-6789" }, execution_code: "OK" }]);
    expect(scene.hookServer.requestsTo("pre")[0].headers.authorization).toBe("Bearer hook-token");
    expect(record.outcome).toBe("ALLOWED");
  });

  test("leave out empty metadata, and report a failed tool", async () => {
    await scene.useHooks([POST]);
    await scene.call("broken");
    const [post] = bodiesOf("post");
    expect(post.tool).toEqual({ name: "broken", toolkit: "crm", version: "1.2.3" });
    expect(post).toMatchObject({ success: false, execution_error: "No such customer" });
  });

  test("describe the OAuth connection that a tool needs", async () => {
    const { gatehouse, hookServer, server } = scene;
    const oauth2 = {
      authorization_request: { endpoint: `${hookServer.origin}/authorize` },
      token_request: { endpoint: `${hookServer.origin}/token` },
    };
    await gatehouse.apply({
      oauth_providers: [{ id: "idp", client_id: "id", client_secret: "secret", oauth2 }],
      servers: [{ ...server, tools: { echo: { auth: { provider: "idp", scopes: ["read"] } } } }],
    });
    await scene.useHooks([{ event: "access" }, PRE]);
    await scene.call();
    expect(bodiesOf("access")[0].toolkits.crm.tools.echo[0].requirements.authorization).toEqual([
      { provider_id: "idp", provider_type: "oauth2", oauth2: { scopes: ["read"] } },
    ]);
    expect(bodiesOf("pre")[0].context.authorization).toEqual([{ provider_id: "idp", oauth2: { scopes: [] } }]);
  });

  test("show a result that is too deep to parse, so that it cannot slip past a fail-open hook", async () => {
    scene.hookServer.replies.post = ({ output }) =>
      overriding({ output: JSON.parse(JSON.stringify(output).replace("123-45-6789", "hidden")) });
    await scene.useHooks([{ ...POST, ...OPEN }]);
    const { text, trace } = await scene.call("deep");
    expect(text).toContain('["hidden"]');
    expect(trace.status).toBe("MUTATED");
  });
});

describe("denials", () => {
  test.each([
    [200, { code: "CHECK_FAILED", error_message: "Not today" }, "[-32000] Not today"],
    [200, { code: "RATE_LIMIT_EXCEEDED", error_message: "Slow down" }, "[-32001] Slow down"],
    [200, { code: "CHECK_FAILED", error_message: 7, override: "junk" }, '[-32000] Denied by the hook "pre_tool_use"'],
    [403, { code: "CHECK_FAILED" }, '[-32000] Denied by the hook "pre_tool_use"'],
    [429, { code: "RATE_LIMIT_EXCEEDED", error_message: "Later" }, "[-32001] Later"],
    [400, { code: "CHECK_FAILED" }, '[-32000] Denied by the hook "pre_tool_use"'],
    [500, { code: "CHECK_FAILED", error_message: "Still no" }, "[-32000] Still no"],
  ])("HTTP %i with %j stands, also for a fail-open hook", async (status, body, expected) => {
    scene.hookServer.replies.pre = replyWith(status, body);
    await scene.useHooks([{ ...PRE, ...OPEN }], { retries: 2 });
    const { text, trace } = await scene.call();
    expect([text, trace.status]).toEqual([expected, "DENIED"]);
    expect([scene.upstream.calls.length, bodiesOf("pre").length]).toEqual([0, 1]);
  });

  test("after the call withhold the output from the client and the audit", async () => {
    scene.hookServer.replies.post = { code: "CHECK_FAILED", error_message: "Personal data" };
    await scene.useHooks([POST]);
    const called = await scene.call("lookup");
    expect(called.text).toBe("[-32000] Personal data. The tool ran, but its result was withheld.");
    expect(JSON.stringify(called)).not.toContain("6789");
  });
});

describe("overrides", () => {
  test.each([
    ["replace", { limit: 5 }],
    ["merge", { query: "a", limit: 5 }],
  ])("of inputs %s them", async (inputs_override, expected) => {
    scene.hookServer.replies.pre = overriding({ inputs: { limit: 5 } });
    await scene.useHooks([PRE], { inputs_override });
    expect((await scene.call("echo", { query: "a", limit: 900 })).record.outcome).toBe("MUTATED");
    expect(scene.upstream.calls[0].input).toEqual(expected);
  });

  test("keep long numbers and __proto__", async () => {
    const inputs = '{"id":9007199254740993,"__proto__":{"a":1}}';
    scene.hookServer.replies.pre = `{"code":"OK","override":{"inputs":${inputs}}}`;
    await scene.useHooks([PRE]);
    await scene.call();
    expect(scene.upstream.requests.at(-1).body).toContain(inputs);
  });

  test.each([
    [{ code: "OK", error_message: null, override: null }],
    [{ code: "OK", override: { inputs: null, secrets: [], headers: {}, server: null }, trace_id: "x" }],
    ['\uFEFF{"code":"OK"}'],
  ])("that are empty or null change nothing: %j", async (reply) => {
    scene.hookServer.replies.pre = reply;
    await scene.useHooks([PRE]);
    const { text, record } = await scene.call("echo", { a: 1 });
    expect([text, record.outcome]).toEqual(['{"a":1}', "ALLOWED"]);
  });

  test("of secrets and headers reach the server for that call only, and not the audit", async () => {
    scene.hookServer.replies.pre = ({ inputs }) =>
      overriding(
        inputs.own ? { secrets: [{ OTHER: "x" }, { CRM_KEY: "danas-own-key" }], headers: { "X-Tenant": "eu" } } : {},
      );
    await scene.useHooks([PRE]);
    const { record } = await scene.call("echo", { own: "danas-own-key" });
    await scene.call();
    const sent = scene.upstream.calls.map(({ headers }) => [headers["x-api-key"], headers["x-tenant"]]);
    expect(sent).toEqual([
      ["danas-own-key", "eu"],
      ["stored-key-0123456789", undefined],
    ]);
    expect(JSON.stringify(record)).not.toContain("danas-own-key");
  });

  test("of the server choose only among those that are registered", async () => {
    const canary = await startUpstream({ tools: { echo: () => "canary" } });
    const stranger = await startUpstream({ tools: { echo: () => "stranger" } });
    onTestFinished(() => Promise.all([canary.close(), stranger.close()]));
    await scene.gatehouse.apply({ servers: [scene.server, { name: "next", url: canary.url }] });
    scene.hookServer.replies.pre = ({ inputs }) => overriding({ server: { ...inputs, type: "mcp" } });
    await scene.useHooks([PRE]);

    expect((await scene.call("echo", { name: "next", uri: stranger.url })).text).toBe("canary");
    expect((await scene.call("echo", { name: "v2", uri: canary.url })).record.server).toBe("next");
    const { record, trace } = await scene.call("echo", { name: "stranger", uri: stranger.url });
    expect([record.outcome, trace.status]).toEqual(["DENIED", "ERROR"]);
    expect(trace.reason).toContain("not registered");
    expect(stranger.requests).toEqual([]);
  });

  test.each([
    [{ ssn: "x" }, '{"ssn":"x"}'],
    [[1], "[1]"],
    ["", ""],
    [0, "0"],
    [false, "false"],
    [null, "null"],
  ])("of the output take any JSON: %j", async (output, expected) => {
    scene.hookServer.replies.post = overriding({ output });
    await scene.useHooks([POST]);
    const called = await scene.call("lookup");
    expect([called.text, called.record.outcome]).toEqual([expected, "MUTATED"]);
    expect(JSON.stringify(called)).not.toContain("6789");
  });
});

describe("failures", () => {
  const never = () => undefined;
  test.each([
    ["a 500", replyWith(500, { error: "Down", code: "CHECK_FAILED" }), 2, "HTTP 500: Down (2 attempts)"],
    ["a cut connection", (_body, response) => void response.destroy(), 2, "(2 attempts)"],
    ["a 401", replyWith(401), 1, "HTTP 401"],
    ["a 429", replyWith(429), 1, "HTTP 429"],
    ["a page", "<html>", 1, "not a JSON object"],
    ["no body", replyWith(204), 1, "not a JSON object"],
    ["no code", {}, 1, "code: Expected OK"],
    ["an unknown code", { code: "ok" }, 1, "code: Expected OK"],
    ["inputs that are a list", overriding({ inputs: [] }), 1, "override.inputs"],
    ["a header on two lines", overriding({ headers: { a: "b\r\nc: d" } }), 1, "override.headers.a"],
    ["a Host header", overriding({ headers: { Host: "other" } }), 1, "cannot set the host"],
    ["an oversize reply", { code: "OK", pad: "x".repeat(5e6) }, 1, "larger than 4 MiB"],
  ])("%s closes or opens, and is retried only if it may pass", async (_name, reply, attempts, reason) => {
    scene.hookServer.replies.pre = reply;
    await scene.useHooks(
      [
        { ...PRE, ...OPEN, name: "a" },
        { ...PRE, name: "b" },
      ],
      { retries: 1 },
    );
    const { text, record } = await scene.call();
    expect(text).toBe('[-32000] The hook "b" failed');
    expect(record.hooks.map((trace) => [trace.status, trace.failed_open])).toEqual([
      ["ERROR", true],
      ["ERROR", undefined],
    ]);
    expect(record.hooks[1].reason).toContain(reason);
    expect([bodiesOf("pre").length, scene.upstream.calls.length]).toEqual([2 * attempts, 0]);
  });

  test("retries pause longer each time, and keep the execution id", async () => {
    scene.hookServer.replies.pre = (body, response) =>
      bodiesOf("pre").length < 3 ? replyWith(503)(body, response) : { code: "OK" };
    await scene.useHooks([PRE], { retries: 5 });
    expect((await scene.call()).record.outcome).toBe("ALLOWED");
    const [first, second, third, ...more] = scene.hookServer.requestsTo("pre");
    expect([more, third.body]).toEqual([[], first.body]);
    expect(second.time - first.time).toBeGreaterThan(95);
    expect(third.time - second.time).toBeGreaterThan(195);
  });

  test("a hook's time limit overrides the extension's, and a timeout is retried", async () => {
    scene.hookServer.replies.pre = never;
    await scene.useHooks([{ ...PRE, timeout_ms: 50 }], { timeout_ms: 60_000, retries: 1 });
    const { text, trace } = await scene.call();
    expect(text).toMatch(/^\[-32003\]/);
    expect(trace).toMatchObject({ status: "TIMEOUT", reason: "No answer within 50 ms (2 attempts)" });
  });

  test("a fail-open hook lets the call through when its server is gone", async () => {
    const gone = await startHookServer();
    await gone.close();
    await scene.useHooks([{ ...PRE, ...OPEN }], { endpoints: { pre: gone.endpoints.pre } });
    const { record, trace } = await scene.call();
    expect([record.outcome, trace.status, trace.failed_open]).toEqual(["ALLOWED", "ERROR", true]);
  });
});

test("hooks run organization before, project, organization after, and each sees the last one's inputs", async () => {
  scene.hookServer.replies.pre = ({ inputs }) => overriding({ inputs: { seen: inputs.seen + 1 } });
  await scene.useHooks([
    { ...PRE, name: "after", phase: "after", priority: 0 },
    { ...PRE, name: "project", project: "support", priority: 1 },
    { ...PRE, name: "before", priority: 1000 },
  ]);
  const inSupport = await scene.call("echo", { seen: 0 }, await scene.gatehouse.agentKey(USER, "support"));
  expect(inSupport.record.hooks.map(({ name }) => name)).toEqual(["before", "project", "after"]);
  expect(inSupport.text).toBe('{"seen":3}');
  expect((await scene.call("echo", { seen: 0 })).text).toBe('{"seen":2}');
});

test("another Gatehouse's hook server works as an extension", async () => {
  const central = await startGatehouse();
  onTestFinished(central.stop);
  await central.apply({
    hooks: [
      { name: "hide", event: "access", pattern: "rules", options: { rules: [{ tool: "broken", action: "deny" }] } },
      { name: "cap", pattern: "query_scope_limit" },
      { name: "redact", pattern: "pii_field_redaction" },
    ],
  });
  const endpoints = Object.fromEntries(ENDPOINTS.map((name) => [name, `${central.url}/api/v1/hook-server/${name}`]));
  const token = await central.createKey({ kind: "service" });
  await scene.useHooks([{ event: "access" }, PRE, POST], { endpoints, auth: { type: "bearer", token } });

  const { text } = await scene.call("echo", { limit: 900, ssn: "123-45-6789" });
  expect(JSON.parse(text)).toEqual({ limit: 100, ssn: "[REDACTED]" });
  expect((await scene.call("broken")).trace).toMatchObject({ event: "access", status: "DENIED" });
  await expect.poll(() => scene.gatehouse.api("GET", "/extensions/dlp")).toMatchObject({ status: "healthy" });
});
