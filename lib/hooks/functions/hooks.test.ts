import { describe, expect, onTestFinished, test } from "vitest";
import { text as readText } from "node:stream/consumers";
import { USER, useScene } from "@/lib/testing/extensions/scene";
import { listen } from "@/lib/testing/mcp/listen";
import { NEEDS_NETWORK } from "./index";
import { isAllowedHost } from "./sandbox/fetch";

const PERSON = { name: "Dana", ssn: "123-45-6789" };
const scene = useScene({
  echo: (input) => input,
  lookup: {
    annotations: { readOnlyHint: true },
    handler: () => ({ content: [{ type: "text", text: JSON.stringify(PERSON, null, 1) }], structuredContent: PERSON }),
  },
  broken: () => ({ isError: true, content: [{ type: "text", text: "No such customer" }] }),
});
const PRE = "pre_tool_use";
const POST = "post_tool_use";
const sourceOf = (expression) => `export default async (payload, { secrets }) => (${expression})`;
const api = (...args) => scene.gatehouse.api(...args);

const useFunction = (event, expression, { hook = {}, ...settings } = {}) =>
  scene.gatehouse.apply({
    functions: [{ name: "policy", source: sourceOf(expression), ...settings }],
    hooks: [{ name: "own", event, function: "policy", ...hook }],
  });

describe("as a hook", () => {
  const context = { tool_source: "connector", classification: "READ", user_id: USER };
  test.each([
    [PRE, "lookup", { context }],
    [POST, "lookup", { context, output: PERSON, error: "" }],
    [
      POST,
      "broken",
      { context: { ...context, classification: "WRITE" }, output: "No such customer", error: "No such customer" },
    ],
  ])("gets the documented payload at %s of %s", async (event, tool, expected) => {
    await useFunction(event, "{ deny: true, reason: JSON.stringify(payload) }");
    const { text, trace } = await scene.call(tool, { id: 7 });
    expect(JSON.parse(text.slice("[-32000] ".length, text.lastIndexOf("}") + 1))).toEqual({
      tool_name: `crm_${tool}`,
      input: { id: 7 },
      ...expected,
    });
    expect(trace).toMatchObject({ status: "DENIED", function_version: 1 });
    expect(scene.upstream.calls).toHaveLength(event === PRE ? 0 : 1);
  });

  test.each(["{}", "{ deny: false, reason: 'fine' }", "{ output: payload.output }", "(payload.output.ssn = 0, {})"])(
    "%s leaves the result as it is",
    async (expression) => {
      await useFunction(POST, expression);
      const { text, record } = await scene.call("lookup");
      expect([text, record.outcome]).toEqual([JSON.stringify(PERSON, null, 1), "ALLOWED"]);
    },
  );

  test("replaces the input", async () => {
    await useFunction(PRE, "{ input: { limit: Math.min(payload.input.limit, 10) } }");
    expect((await scene.call("echo", { limit: 500, extra: 1 })).trace.changed).toEqual(["/limit", "/extra"]);
    expect(scene.upstream.calls[0].input).toEqual({ limit: 10 });
  });

  test.each(["{ ...payload.output, ssn: 'hidden' }", "null", "'text'"])(
    "replaces the output with %s, and no copy of what it took out remains",
    async (output) => {
      await useFunction(POST, `{ output: ${output} }`, { secrets: { KEY: "unused-secret" } });
      const called = await scene.call("lookup", { asked: PERSON.ssn });
      expect(called.record.outcome).toBe("MUTATED");
      expect(JSON.stringify(called)).not.toContain(PERSON.ssn);
    },
  );

  test.each([
    [PRE, "undefined", "returned nothing"],
    [PRE, "true", "returned a boolean"],
    [PRE, "[]", "returned an array"],
    [PRE, "{ denied: true }", 'Unknown key "denied"'],
    [PRE, "JSON.parse('{\"__proto__\":{}}')", 'Unknown key "__proto__"'],
    [PRE, "{ deny: 'false' }", "deny: Expected true or false"],
    [PRE, "{ deny: null }", "deny: Expected true or false"],
    [PRE, "{ reason: 1 }", "reason: Expected a string"],
    [PRE, "{ input: [] }", "input: Expected an object"],
    [PRE, "{ output: 1 }", "Only a post_tool_use hook"],
    [POST, "{ input: { other: 1 } }", "Only a pre_tool_use hook"],
    [POST, "payload.output.missing.key", "TypeError"],
  ])("at %s, %s is an error that denies", async (event, expression, reason) => {
    await useFunction(event, expression);
    const { text, trace } = await scene.call("lookup");
    const withheld = event === POST ? ". The tool ran, but its result was withheld." : "";
    expect(text).toBe(`[-32000] The hook "own" failed${withheld}`);
    expect(trace).toMatchObject({ status: "ERROR", reason: expect.stringContaining(reason), function_version: 1 });
  });

  test.each([
    [POST, "{ input: payload.input, output: payload.output }", "ALLOWED"],
    [PRE, "{ output: null }", "ALLOWED"],
    [PRE, "{ deny: true, reason: 'No', output: {} }", "DENIED"],
  ])("at %s, %s is %s", async (event, expression, status) => {
    await useFunction(event, expression);
    expect((await scene.call("lookup")).trace.status).toBe(status);
  });

  test("a dry run sees the call's own time, and the next real call the real one", async () => {
    await useFunction(
      PRE,
      "{ deny: true, reason: [new Date().getUTCFullYear(), new Date(Date.now()).getUTCFullYear(), new Date(0).getTime(), new Date() instanceof Date].join() }",
    );
    const [{ name: tool }] = (await api("GET", "/catalog")).items;
    const dry = await api("POST", "/playground/dry-run", { tool, user: USER, time: "2001-06-01T00:00:00Z" });
    expect(dry.reason).toBe("2001,2001,0,true");
    expect((await scene.call()).text).not.toContain("2001");
  });

  test("a secret put into the input is not shown by a dry run, a replay, a test or an approval", async () => {
    await scene.gatehouse.apply({ hooks: [] });
    const { tool } = (await scene.call()).record;
    await useFunction(PRE, "{ input: { key: secrets.KEY } }", { secrets: { KEY: "sk-0123456789" } });
    const call = { tool, user: USER, input: {} };
    const shown = [
      await api("POST", "/playground/dry-run", call),
      await api("POST", "/hooks/replay", {
        hook: await api("GET", "/hooks/own").then(({ revision, updated_at, ...hook }) => hook),
      }),
      await api("PUT", "/config?dry_run=true", {
        tests: [{ name: "t", ...call, expect: { outcome: "MUTATED", input: { key: "" } } }],
      }),
    ];
    await api("POST", "/hooks", { name: "ask", pattern: "require_approval", priority: 999, options: { wait_s: 0 } });
    await scene.call();
    shown.push(await api("GET", `/approvals/${(await api("GET", "/approvals")).items[0].id}`));
    for (const answer of shown.map((each) => JSON.stringify(each))) {
      expect(answer).toContain("[REDACTED]");
      expect(answer).not.toContain("sk-0123456789");
    }
  });

  test("the hook's time limit overrides the function's", async () => {
    await useFunction(PRE, "(() => { for (;;); })()", { hook: { timeout_ms: 50 } });
    const { text, trace } = await scene.call();
    expect(text).toMatch(/^\[-32003\]/);
    expect(trace).toMatchObject({ status: "TIMEOUT", reason: "The function did not finish within 50 ms" });
  });

  test("secrets reach the server, and neither reasons nor the audit nor a read", async () => {
    const expression = "{ input: { key: secrets.KEY }, deny: payload.input.deny, reason: `with ${secrets.KEY}` }";
    await useFunction(PRE, expression, { secrets: { KEY: "sk-0123456789" } });
    const shown = [(await scene.call()).record, await scene.call("echo", { deny: true }), await api("GET", "/config")];
    expect(scene.upstream.calls[0].input).toEqual({ key: "sk-0123456789" });
    expect(shown[1].text).toBe("[-32000] with [REDACTED]");
    expect(JSON.stringify(shown)).not.toContain("sk-0123456789");
  });
});

describe("fetch", () => {
  async function startService(answer) {
    const seen = [];
    const service = await listen(async (request, response) => {
      seen.push({ method: request.method, key: request.headers["x-key"], body: await readText(request) });
      answer(request, response);
    });
    onTestFinished(service.stop);
    return { ...service, seen, host: new URL(service.origin).host };
  }

  test("goes to an allowed host, once", async () => {
    const { origin, host, seen } = await startService((_request, response) =>
      response.end('{"deny":true,"reason":"Risky"}'),
    );
    const init = "{ method: 'post', headers: { 'X-Key': secrets.KEY }, body: JSON.stringify(payload.input) }";
    await useFunction(PRE, `(await fetch("${origin}", ${init})).json()`, {
      allowed_hosts: [host],
      secrets: { KEY: "k" },
    });
    expect((await scene.call("echo", { a: 1 })).text).toBe("[-32000] Risky");
    expect(seen).toEqual([{ method: "POST", key: "k", body: '{"a":1}' }]);
  });

  test("goes nowhere else, and is bounded", async () => {
    const other = await startService((_request, response) => response.end());
    const allowed = await startService(({ url }, response) =>
      url === "/away"
        ? response.writeHead(302, { location: other.origin }).end()
        : response.end("x".repeat(url === "/big" ? 2e6 : 1)),
    );
    const expression = "await Promise.all(payload.input.urls.map((url) => fetch(url, payload.input.init))), {}";
    await useFunction(PRE, expression, { allowed_hosts: [allowed.host] });
    const reasonFor = async (urls, init?) => (await scene.call("echo", { urls, init })).trace.reason;

    expect(await reasonFor([other.origin])).toContain("is not in the function's allowed_hosts");
    expect(await reasonFor([`http://${allowed.host}@${other.host}`])).toContain("credentials");
    expect(await reasonFor([`${allowed.origin}/away`])).toContain("Redirected to another origin");
    expect(await reasonFor([allowed.origin], { headers: { Host: other.host } })).toContain("Host header");
    expect(await reasonFor([`ftp://${allowed.host}`])).toContain("Expected an http");
    expect(await reasonFor([`${allowed.origin}/big`])).toContain("larger than 1 MiB");
    expect(await reasonFor(Array(20).fill(allowed.origin))).toBe("");
    expect(await reasonFor(Array(21).fill(allowed.origin))).toContain("more than 20 fetches");
    expect(other.seen).toEqual([]);
  });

  test("offline, it does not go out, and catching the error does not hide it", async () => {
    const { origin, host, seen } = await startService((_request, response) => response.end());
    await useFunction(PRE, `await fetch("${origin}").catch(() => {}), {}`, { allowed_hosts: [host] });
    const { functions, config } = scene.gatehouse.runtime;
    const handler = functions.handlerFor(config.current.hooks.get("own"), config.current, { offline: true });
    expect(await handler.pre({ tool: {}, user: {}, input: {} })).toMatchObject({
      action: "fail",
      reason: NEEDS_NETWORK,
    });
    expect(seen).toEqual([]);
  });

  test.each([
    ["https://API.example.org/x", "api.example.org", true],
    ["https://api.example.org:8443", "api.example.org", true],
    ["https://api.example.org", "api.example.org:443", true],
    ["http://api.example.org", "api.example.org:443", false],
    ["https://api.example.org.other.test", "api.example.org", false],
    ["https://a.b.example.org", "*.example.org", true],
    ["https://example.org", "*.example.org", false],
    ["https://notexample.org", "*.example.org", false],
    ["http://[::1]:80", "[0:0:0:0:0:0:0:1]", true],
  ])("%s under %s is allowed: %s", (url, entry, expected) => {
    expect(isAllowedHost(new URL(url), [entry])).toBe(expected);
  });
});

describe("managing", () => {
  test.each([
    [{ source: "export default () => {\n  return { deny: };\n}" }, "source", /^SyntaxError: .*\(line 2\)$/],
    [{ source: "let a;\nlet a;\nexport default () => ({})" }, "source", /^SyntaxError: .*\(line 2\)$/],
    [{ source: "// export default\nmodule.exports = () => ({})" }, "source", /no default export/],
    [{ source: 'import fs from "fs";\nexport default () => fs' }, "source", /cannot import 'fs'/],
    [{ allowed_hosts: ["https://example.org/"] }, "allowed_hosts.0", /without scheme or path/],
    [{ allowed_hosts: ["*"] }, "allowed_hosts.0", /without scheme or path/],
    [{ timeout_ms: 60_001 }, "timeout_ms", /60000/],
  ])("refuses %j on save", async (given, path, message) => {
    const { body } = await scene.gatehouse.request("POST", "/functions", {
      name: "f",
      source: sourceOf("{}"),
      ...given,
    });
    expect(body.error.issues).toEqual([{ path, message: expect.stringMatching(message) }]);
  });

  test("each source is a version that the audit names, and a rollback is a new one", async () => {
    await useFunction(PRE, "{}");
    await useFunction(PRE, "{}", { description: "No new version" });
    await useFunction(PRE, "{ deny: true }");
    await api("PUT", "/config?dry_run=true", { version: 1, functions: [{ name: "policy", source: sourceOf("0") }] });
    expect((await scene.call()).trace).toMatchObject({ status: "DENIED", function_version: 2 });

    expect(await api("POST", "/functions/policy/rollback", { version: 1 })).toEqual({ version: 3 });
    expect((await scene.call()).trace).toMatchObject({ status: "ALLOWED", function_version: 3 });
    const first = await api("GET", "/functions/policy/versions?limit=2");
    const rest = await api("GET", `/functions/policy/versions?cursor=${first.next_cursor}`);
    expect([...first.items, ...rest.items].map(({ version, source }) => [version, source])).toEqual([
      [3, sourceOf("{}")],
      [2, sourceOf("{ deny: true }")],
      [1, sourceOf("{}")],
    ]);
    expect((await scene.gatehouse.request("POST", "/functions/policy/rollback", { version: 9 })).status).toBe(404);
  });

  test("a test run takes unsaved source, secrets of its own, and a sample or a recorded call", async () => {
    await useFunction(PRE, "{}", { secrets: { KEY: "sk-0123456789" } });
    const { record } = await scene.call("lookup", { id: 7 });
    const source = sourceOf(
      "console.log(secrets.KEY, secrets.KEY.length), { output: [payload.output.name, secrets.KEY] }",
    );
    const recorded = {
      function: { name: "policy", source, secrets: { KEY: "sk-9876543210" } },
      event: POST,
      call_id: record.id,
    };
    expect(await api("POST", "/function-tests", recorded)).toMatchObject({
      status: "MUTATED",
      payload: { tool_name: "crm_lookup", input: { id: 7 }, context: { user_id: USER, classification: "READ" } },
      returned: { output: ["Dana", "[REDACTED]"] },
      console: [{ level: "log", text: "[REDACTED] 13" }],
    });
    const sample = { function: { name: "policy" }, event: PRE, payload: { input: {} } };
    expect(await api("POST", "/function-tests", sample)).toMatchObject({ status: "ALLOWED", returned: {} });
    expect((await api("GET", "/functions/policy")).version).toBe(1);
  });

  test("`run` gives any value back, without secrets", async () => {
    await useFunction(PRE, "[payload + 1, secrets.KEY]", { secrets: { KEY: "sk-0123456789" } });
    const { run } = scene.gatehouse.runtime.functions;
    expect(await run("policy", 1)).toEqual({ ok: true, value: [2, "[REDACTED]"], version: 1 });
    expect(await run("missing", 1)).toEqual({ ok: false, status: "ERROR", message: 'There is no function "missing"' });
  });
});
