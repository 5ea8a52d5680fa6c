import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  authPlugin,
  cachePlugin,
  defineServer,
  defineTool,
  McpErrors,
  RetryableToolError,
  retryPlugin,
  webhookPlugin,
} from "@/lib/sdk";

function serverWith(use, handler, tool = {}, options = {}) {
  const tools = [defineTool("t", { handler, ...tool })];
  return defineServer({
    name: "s",
    logging: { level: "silent" },
    transport: { type: "http", port: 0 },
    use,
    tools,
    ...options,
  });
}
const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });
function counter() {
  let calls = 0;
  return () => ++calls;
}

describe("authPlugin", () => {
  const echo = (params, { metadata, authorization, headers }) => ({ params, ...metadata, ...authorization, headers });
  const keyed = (more) => serverWith([authPlugin({ type: "api-key", keys: ["k1", "k2"], ...more })], echo);

  test.each([
    [{}, { headers: { "X-API-Key": "k2" } }],
    [{}, bearer("k2")],
    [{ _auth: "k2" }, {}],
  ])("a key lets the caller in and does not reach the tool: case %#", async (params, options) => {
    expect(JSON.parse(await keyed().callTool("t", params, options))).toEqual({
      params: {},
      caller: "key:2",
      headers: {},
    });
  });

  test("the user's token travels beside the key", async () => {
    const headers = { "x-api-key": "k1", authorization: "Bearer user" };
    expect(JSON.parse(await keyed().callTool("t", {}, { headers })).token).toBe("user");
  });

  test("anything else is refused, unless the tool is public", async () => {
    expect(await keyed().callTool("t")).toBe("[-32000] Missing API key");
    expect(await keyed().callTool("t", { _auth: ["k1"] })).toBe("[-32000] Missing API key");
    expect(await keyed().callTool("t", {}, bearer("k"))).toBe("[-32000] Invalid API key");
    expect(JSON.parse(await keyed({ publicTools: ["t"] }).callTool("t"))).toEqual({ params: {}, headers: {} });
  });

  test("only true or a name from verify lets a token in", async () => {
    const call = (verify) =>
      serverWith([authPlugin({ type: "bearer", verify })], (_, { metadata }) => metadata.caller).callTool(
        "t",
        {},
        bearer("x"),
      );
    expect(await call(async (token) => `user-${token}`)).toBe("user-x");
    expect(await call(() => true)).toMatch(/^token:/);
    for (const no of [false, "", { valid: false }])
      expect(await call(async () => no)).toBe("[-32000] Invalid bearer token");
    expect(await call(() => Promise.reject(new Error("down")))).toBe("[-32603] Internal error");
  });

  test.each([[[]], [[undefined]], [[""]], ["k1"]])("keys %j are refused", (keys) => {
    expect(() => authPlugin({ type: "api-key", keys })).toThrow(/at least one key/);
  });
});

describe("cachePlugin", () => {
  test("equal arguments hit, in any order, until the time is up", async () => {
    const server = serverWith([cachePlugin()], counter());
    expect(await server.callTool("t", { a: 1, b: 2 }, { headers: { traceparent: "1" } })).toBe("1");
    expect(await server.callTool("t", { b: 2, a: 1 }, { headers: { traceparent: "2" } })).toBe("1");
    expect(await server.callTool("t", { a: "1", b: 2 })).toBe("2");

    const brief = serverWith([cachePlugin({ ttlMs: 5 })], counter());
    await brief.callTool("t");
    await expect.poll(() => brief.callTool("t")).toBe("2");
  });

  test.each([
    ["token", (who) => [{}, bearer(who)]],
    ["header", (who) => [{}, { headers: { "x-tenant": who } }]],
    ["metadata", (who) => [{}, { metadata: { user: { id: who } } }]],
  ])("callers who differ by %s share nothing", async (_by, as) => {
    const server = serverWith([cachePlugin()], counter());
    const answers = [];
    for (const who of ["a", "b", "a", "b"]) answers.push(await server.callTool("t", ...as(who)));
    expect(answers).toEqual(["1", "2", "1", "2"]);
  });

  test("a hit passes every guard, also one listed after the cache", async () => {
    let open = true;
    const middleware = [{ name: "gate", before: () => ({ abort: !open, abortResponse: "closed" }) }];
    const server = serverWith(
      [cachePlugin(), authPlugin({ type: "api-key", keys: ["a", "b"] })],
      counter(),
      {},
      { middleware },
    );
    expect([await server.callTool("t", { _auth: "a" }), await server.callTool("t", { _auth: "b" })]).toEqual([
      "1",
      "2",
    ]);
    expect(await server.callTool("t")).toMatch(/^\[-32000\]/);
    open = false;
    expect(await server.callTool("t", { _auth: "a" })).toBe("closed");
  });

  test.each([
    ["a write", { tool: { annotations: { readOnlyHint: false } } }],
    ["an excluded tool", { options: { exclude: ["t"] } }],
    ["an error", { result: { content: [], isError: true } }],
    ["a caller it cannot compare", { call: { metadata: { user: new Map() } } }],
  ])("%s is not cached", async (_what, { tool, options, result, call }) => {
    const handler = vi.fn(() => result);
    const server = serverWith([cachePlugin(options)], handler, tool);
    await server.invoke("t", {}, call);
    await server.invoke("t", {}, call);
    expect(handler).toHaveBeenCalledTimes(2);
  });
});

describe("retryPlugin", () => {
  const write = { annotations: { destructiveHint: true } };

  test.each([
    ["an unexpected error", new Error("x"), {}, 3],
    ["a refusal", McpErrors.forbidden("no"), {}, 1],
    ["a write", new Error("x"), write, 1],
    ["an idempotent write", new Error("x"), { annotations: { destructiveHint: true, idempotentHint: true } }, 3],
    ["a write that says so", new RetryableToolError("busy", { retryAfterMs: 1 }), write, 3],
    ["too long a wait", new RetryableToolError("busy", { retryAfterMs: 60_000 }), {}, 1],
  ])("attempts for %s", async (_what, error, tool, attempts) => {
    const handler = vi.fn().mockRejectedValue(error);
    expect((await serverWith([retryPlugin({ maxRetries: 2, delayMs: 1 })], handler, tool).invoke("t")).isError).toBe(
      true,
    );
    expect(handler).toHaveBeenCalledTimes(attempts);
  });

  test("a later success is the answer, and a cancelled call is not retried", async () => {
    const handler = vi
      .fn()
      .mockRejectedValueOnce(new Error("x"))
      .mockResolvedValueOnce("ok")
      .mockRejectedValue(new Error("x"));
    const server = serverWith([retryPlugin({ delayMs: 1 })], handler);
    expect(await server.callTool("t")).toBe("ok");
    await server.callTool("t", {}, { signal: AbortSignal.abort() });
    expect(handler).toHaveBeenCalledTimes(3);
  });
});

describe("webhookPlugin", () => {
  /** Makes the calls, stops the server, and gives what a listener that answers with `statuses` received. */
  async function deliveries(options, calls, statuses = []) {
    const received = [];
    const listener = createServer(async (request, response) => {
      received.push({ headers: request.headers, body: await text(request) });
      response.writeHead(statuses.shift() ?? 200, { location: "/elsewhere", connection: "close" }).end();
    });
    await once(listener.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => listener.close());

    const plugin = webhookPlugin({ url: `http://127.0.0.1:${listener.address().port}`, ...options });
    const server = serverWith([plugin], ({ fail }) => (fail ? Promise.reject(new Error("private")) : "private"));
    await server.start();
    for (const params of calls) await server.callTool("t", params);
    await server.stop();
    return received;
  }

  test("signs the timestamp, the event id and the body, and keeps the call's data out", async () => {
    const [{ headers, body }] = await deliveries({ secret: "s3cret" }, [{ q: "private" }]);
    const signed = `${headers["webhook-timestamp"]}.${headers["webhook-event-id"]}.${body}`;
    expect(headers["webhook-signature"]).toBe(createHmac("sha256", "s3cret").update(signed).digest("base64url"));
    expect(JSON.parse(body)).toMatchObject({ event: "tool.call", server: "s", tool: "t" });
    expect(body).not.toContain("private");
  });

  test("sends the chosen events, with arguments that fit and without the key", async () => {
    const calls = [{}, { fail: 1, _auth: "key" }, { fail: "x".repeat(70_000) }];
    const received = await deliveries({ events: ["tool.error"], includeParams: true }, calls);
    const events = received.map(({ body }) => JSON.parse(body));
    expect(events.map(({ error }) => error)).toEqual(["[-32603] Internal error", "[-32603] Internal error"]);
    expect(events.map((event) => event.params ?? event.params_omitted)).toEqual(
      expect.arrayContaining([{ fail: 1 }, true]),
    );
  });

  test("repeats a failed delivery under one id, and follows no redirect", async () => {
    const ids = (await deliveries({}, [{}], [503, 409])).map(({ headers }) => headers["webhook-event-id"]);
    expect(ids).toEqual([ids[0], ids[0]]);
    expect(await deliveries({}, [{}], [307])).toHaveLength(1);
  });

  test("bad options are refused", () => {
    expect(() => webhookPlugin({ url: "file:///x" })).toThrow(/http or https/);
    expect(() => webhookPlugin({ url: "http://localhost", secret: undefined })).toThrow(/secret is empty/);
    expect(() => webhookPlugin({ url: "http://localhost", events: ["tool.calls"] })).toThrow(/Unknown webhook event/);
  });
});
