import { describe, expect, onTestFinished, test, vi } from "vitest";
import { definePrompt, defineResource, defineServer, defineTool } from "@/lib/sdk";

const ping = defineTool("ping", { handler: () => "pong" });

function make(options) {
  const server = defineServer({
    name: "s",
    logging: { level: "silent" },
    transport: { type: "http", port: 0 },
    ...options,
  });
  onTestFinished(() => server.stop());
  return server;
}

function tracingPlugin(name, seen) {
  const note = (step) => async () => void seen.push(`${name}.${step}`);
  return { name, onInit: note("init"), onStart: note("start"), onStop: note("stop") };
}

describe("life cycle", () => {
  test("hooks run in order and once, however often start and stop are asked for", async () => {
    const seen = [];
    const server = make({ tools: [ping], use: [tracingPlugin("a", seen), tracingPlugin("b", seen)] });
    server.onStart(() => seen.push(server.status().state));
    server.onStop(() => Promise.reject(new Error("does not stop the rest")));
    server.onStop(() => seen.push(server.status().state));
    const idle = {
      name: "s",
      version: "0.1.0",
      state: "idle",
      uptime: 0,
      toolCount: 1,
      resourceCount: 0,
      transport: "http",
    };
    expect(server.status()).toEqual(idle);

    const listeners = process.listenerCount("SIGTERM");
    await Promise.all([server.start(), server.start()]);
    expect(server.status()).toMatchObject({
      state: "running",
      url: expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+\/mcp$/),
    });
    await server.addPlugin(tracingPlugin("c", seen));
    await Promise.all([server.stop(), server.stop()]);

    expect(seen.join(" ")).toBe("a.init b.init a.start b.start starting c.init c.start stopping c.stop b.stop a.stop");
    expect(server.status()).toEqual({ ...idle, state: "stopped" });
    expect(process.listenerCount("SIGTERM")).toBe(listeners);
  });

  test("a port in use fails the start and stops the plugins, and a later start works", async () => {
    const first = make();
    await first.start();
    const seen = [];
    const transport = { type: "http", port: Number(new URL(first.status().url).port) };
    const second = make({ transport, use: [tracingPlugin("a", seen)] });
    await expect(second.start()).rejects.toThrow(/EADDRINUSE/);
    expect([second.status().state, ...seen]).toEqual(["error", "a.init", "a.start", "a.stop"]);

    await first.stop();
    await second.start();
    expect(second.status().state).toBe("running");
  });

  test("a start hook may add a plugin", async () => {
    const seen = [];
    const server = make();
    server.onStart(() => server.addPlugin(tracingPlugin("a", seen)));
    await server.start();
    expect(seen).toEqual(["a.init", "a.start"]);
  });

  test("mistakes are refused when the server is defined", () => {
    expect(() => make({ tools: [ping, ping] })).toThrow('Tool "ping" is defined twice');
    expect(() => make({ transport: { type: "pigeon" } })).toThrow(/Unknown transport/);
    expect(() => make({ storage: { type: "sqlite" } })).toThrow(/Unknown storage type "sqlite"/);
    expect(() => make({ logging: { level: "loud" } })).toThrow(/Unknown log level/);
  });
});

describe("tools", () => {
  test("an unknown tool throws", async () => {
    await expect(make().callTool("constructor")).rejects.toMatchObject({ name: "ToolError", code: -32601 });
  });

  test("a handler gets the server's state and store", async () => {
    const handler = vi.fn((_params, { storage }) => storage.set("n", "k", 1));
    const server = make({ tools: [defineTool("t", { handler })] });
    await server.callTool("t");
    const context = handler.mock.calls[0][1];
    expect(context.state).toBe(server.state);
    expect(context).toMatchObject({ serverName: "s", requestId: expect.stringMatching(/^[\da-f-]{36}$/) });
    expect(await server.storage.get("n", "k")).toBe(1);
  });

  test("every tool passes each plugin's onToolRegister once, whichever came first", async () => {
    const tagger = (name, tools) => ({
      name,
      tools,
      onToolRegister: (tool) => ({ ...tool, tags: [...(tool.tags ?? []), name] }),
    });
    const server = make({ tools: [ping], use: [tagger("a", [{ ...ping, name: "own" }])] });
    await server.addPlugin(tagger("b"));
    server.addTool({ ...ping, name: "late" });
    expect(() => server.addPlugin(tagger("c", [ping]))).toThrow(/defined twice/);
    expect(server.tools().map(({ name, tags }) => `${name}:${tags}`)).toEqual(["own:a,b", "ping:a,b", "late:a,b"]);
  });

  test("a tool that needs a token does not run without one", async () => {
    const requiresAuth = { provider: "github", scopes: ["repo"] };
    const server = make({
      tools: [defineTool("t", { requiresAuth, handler: (_params, context) => context.authorization })],
    });
    expect(await server.callTool("t")).toMatch(/^\[-32000\].*github token/);
    const text = await server.callTool("t", {}, { headers: { Authorization: "Bearer abc" } });
    expect(JSON.parse(text)).toEqual({ ...requiresAuth, token: "abc" });
  });

  test("a declared output is checked and sent as structured content", async () => {
    const server = make({ tools: [defineTool("t", { output: { text: "string" }, handler: (params) => params })] });
    expect(await server.invoke("t", { text: "a" })).toEqual({
      content: [{ type: "text", text: '{\n  "text": "a"\n}' }],
      structuredContent: { text: "a" },
    });
    expect(await server.callTool("t", { text: 1 })).toBe("[-32603] Internal error");
  });

  test("mcpContext reaches the server's other parts through the chain, as the same caller", async () => {
    const seen = [];
    const outer = defineTool("outer", {
      handler: async (_params, { mcpContext: mcp }) => [
        (await mcp.tools.call("ping")).content[0].text,
        (await mcp.resources.read("a://b")).contents[0].text,
        (await mcp.prompts.get("p")).messages[0].content.text,
      ],
    });
    const server = make({
      tools: [ping, outer],
      resources: [defineResource("a://b", { name: "r", handler: () => "read" })],
      prompts: [definePrompt("p", { handler: () => "said" })],
      middleware: [{ onRequest: (context, next) => (seen.push(context.headers["x-user"]), next(context)) }],
    });
    const text = await server.callTool("outer", {}, { headers: { "x-user": "u1" } });
    expect(JSON.parse(text)).toEqual(["pong", "read", "said"]);
    expect(seen).toEqual(["u1", "u1", "u1", "u1"]);
  });
});

describe("metering", () => {
  async function meter(config) {
    vi.useFakeTimers({ toFake: ["performance"] });
    onTestFinished(() => vi.useRealTimers());
    const slow = defineTool("slow", { params: { ms: "number" }, handler: ({ ms }) => void vi.advanceTimersByTime(ms) });
    const hinted = defineTool("hinted", { layer: 6, handler: () => Promise.reject(new Error("x")) });
    const server = make({ tools: [slow, hinted], meter: config });
    for (const ms of [0, 50, 20_000]) await server.callTool("slow", { ms });
    await server.callTool("hinted");
    return server.metrics();
  }

  test("a hint decides the layer, and otherwise the duration", async () => {
    expect(await meter()).toMatchObject({
      calls: 4,
      errors: 1,
      tools: { slow: { calls: 3, errors: 0, totalMs: 20_050 }, hinted: { calls: 1, errors: 1 } },
      layers: { 1: 1, 2: 0, 3: 1, 4: 0, 5: 0, 6: 1, 7: 1 },
      recent: [{ tool: "hinted", failed: true }, { layer: 7 }, { layer: 3, durationMs: 50 }, { layer: 1 }],
    });
  });

  test("each part can be turned off", async () => {
    expect(await meter({ classify: false, trackCalls: false })).toMatchObject({
      calls: 4,
      layers: { 3: 0, 6: 1 },
      recent: [],
    });
    expect(await meter({ enabled: false })).toMatchObject({ calls: 0 });
  });
});
