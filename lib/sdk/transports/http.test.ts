import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { Client as OldClient } from "@modelcontextprotocol/sdk/client/index.js";
import { SSEClientTransport } from "@modelcontextprotocol/sdk/client/sse.js";
import { StreamableHTTPClientTransport as OldTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { ToolListChangedNotificationSchema } from "@modelcontextprotocol/sdk/types.js";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  acceptedContent,
  authPlugin,
  definePrompt,
  defineResource,
  defineServer,
  defineTool,
  inputRequired,
} from "@/lib/sdk";

const info = { name: "test", version: "1" };
const CLIENTS = {
  "2026 client": (url, init, options) => [
    new Client(info, { versionNegotiation: { mode: { pin: "2026-07-28" } }, ...options }),
    new StreamableHTTPClientTransport(new URL("/mcp", url), init),
  ],
  "2025 client": (url, init) => [new OldClient(info), new OldTransport(new URL("/mcp", url), init)],
  "SSE client": (url, init) => [new OldClient(info), new SSEClientTransport(new URL("/sse", url), init)],
};

async function start(options = {}, transport = {}) {
  const server = defineServer({
    name: "s",
    logging: { level: "silent" },
    transport: { type: "sse", port: 0, ...transport },
    tools: [
      defineTool("add", { params: { a: "number", b: "number" }, handler: ({ a, b }) => a + b }),
      defineTool("token", {
        requiresAuth: { provider: "github" },
        handler: (_, { authorization }) => authorization.token,
      }),
    ],
    resources: [
      defineResource("db:///{table}", { name: "table", handler: (_uri, { vars }) => vars }),
      defineResource("db:///logo", { name: "logo", handler: () => ({ blob: "aGk=", mimeType: "image/png" }) }),
      defineResource("db:///broken", { name: "broken", handler: () => Promise.reject(new Error("private")) }),
    ],
    prompts: [
      definePrompt("sum", {
        arguments: [{ name: "text", required: true }],
        handler: ({ text }) => [{ role: "user", content: text }],
      }),
    ],
    ...options,
  });
  await server.start();
  onTestFinished(() => server.stop());
  return server;
}

async function connect(kind, server, headers = {}, options = {}) {
  const [client, transport] = CLIENTS[kind](server.status().url, { requestInit: { headers } }, options);
  await client.connect(transport);
  onTestFinished(() => client.close());
  return client;
}

const textOf = async (client, name, args = {}) => (await client.callTool({ name, arguments: args })).content[0].text;

describe.each(Object.keys(CLIENTS))("a %s", (kind) => {
  test("uses tools, resources and prompts, each through its own hook", async () => {
    const seen = [];
    const hooks = [
      "onListTools",
      "onCallTool",
      "onListResources",
      "onListResourceTemplates",
      "onReadResource",
      "onListPrompts",
      "onGetPrompt",
    ];
    const spy = Object.fromEntries(hooks.map((hook) => [hook, (context, next) => (seen.push(hook), next(context))]));
    const client = await connect(kind, await start({ middleware: [spy] }));

    expect((await client.listTools()).tools[0].inputSchema.required).toEqual(["a", "b"]);
    expect(await textOf(client, "add", { a: 1, b: 2 })).toBe("3");
    expect((await client.listResources()).resources.map(({ uri }) => uri)).toEqual(["db:///logo", "db:///broken"]);
    expect((await client.listResourceTemplates()).resourceTemplates).toEqual([
      { uriTemplate: "db:///{table}", name: "table" },
    ]);
    expect((await client.readResource({ uri: "db:///users" })).contents).toEqual([
      { uri: "db:///users", mimeType: "application/json", text: '{\n  "table": "users"\n}' },
    ]);
    expect((await client.listPrompts()).prompts).toEqual([
      { name: "sum", arguments: [{ name: "text", required: true }] },
    ]);
    expect((await client.getPrompt({ name: "sum", arguments: { text: "hi" } })).messages[0].content).toEqual({
      type: "text",
      text: "hi",
    });
    expect(seen).toEqual(hooks);
    expect((await client.readResource({ uri: "db:///logo" })).contents[0]).toMatchObject({ blob: "aGk=" });
  });

  test("gets each error in the protocol's form for it", async () => {
    const client = await connect(kind, await start());
    expect(await textOf(client, "add", { a: "1" })).toMatch(/^\[-32602\]/);
    await expect(textOf(client, "missing")).rejects.toMatchObject({ code: -32602 });
    await expect(client.readResource({ uri: "db:///a/b" })).rejects.toThrow(/not found/);
    await expect(client.readResource({ uri: "db:///broken" })).rejects.toThrow(/\[-32603\] Internal error$/);
    await expect(client.getPrompt({ name: "sum" })).rejects.toThrow(/needs "text"/);
  });

  test("is let in by its key, and its token reaches the tool", async () => {
    const server = await start({ use: [authPlugin({ type: "api-key", keys: ["k"] })] });
    const known = await connect(kind, server, { "X-API-Key": "k", Authorization: "Bearer mine" });
    expect(await textOf(known, "token")).toBe("mine");

    const stranger = await connect(kind, server);
    expect(await textOf(stranger, "token")).toBe("[-32000] Missing API key");
    await expect(stranger.readResource({ uri: "db:///logo" })).rejects.toThrow(/Missing API key/);
    await expect(stranger.getPrompt({ name: "sum", arguments: { text: "" } })).rejects.toThrow(/Missing API key/);
  });

  test("has its call finished by a stopping server, which takes no new one", async () => {
    let finish;
    const slow = defineTool("slow", { handler: () => new Promise((resolve) => (finish = resolve)) });
    const server = await start({ tools: [slow] });
    const client = await connect(kind, server);
    const answer = textOf(client, "slow");
    await expect.poll(() => finish).toBeDefined();
    const stopped = server.stop();
    await expect(textOf(client, "slow")).rejects.toThrow(/stopping/);
    finish("x".repeat(2_000_000));
    await stopped;
    expect(await answer).toHaveLength(2_000_000);
  });
});

describe("beyond requests and answers", () => {
  test("the handshake and notifications pass through middleware too", async () => {
    const seen = [];
    const note = (context, next) => (
      seen.push(`${context.type} ${context.method} ${typeof context.session?.id}`),
      next(context)
    );
    const server = await start({ middleware: [{ onRequest: note, onNotification: note }] });
    await connect("2026 client", server);
    await connect("SSE client", server);
    expect(seen).toEqual([
      "request server/discover string",
      "request initialize string",
      "notification notifications/initialized string",
    ]);
  });

  test("clients of both generations hear of a new tool", async () => {
    const server = await start();
    const [old, current] = [vi.fn(), vi.fn()];
    (await connect("SSE client", server)).setNotificationHandler(ToolListChangedNotificationSchema, old);
    await connect("2026 client", server, {}, { listChanged: { tools: { onChanged: current, debounceMs: 0 } } });
    server.addTool(defineTool("new", { handler: () => "" }));
    await expect.poll(() => [old.mock.calls.length, current.mock.calls[0]?.[1].length]).toEqual([1, 3]);
  });

  test.each(["2026 client", "SSE client"])("a %s gets progress, and its cancelling aborts the signal", async (kind) => {
    let aborted = false;
    async function handler(_params, { mcpContext, signal }) {
      signal.addEventListener("abort", () => (aborted = true));
      await mcpContext.progress(1, 2);
      if (!aborted) await once(signal, "abort");
      setImmediate(() => void mcpContext.progress(2, 2));
    }
    const client = await connect(kind, await start({ tools: [defineTool("wait", { handler })] }));
    const cancel = new AbortController();
    const options = { signal: cancel.signal, onprogress: () => cancel.abort() };
    await expect(
      client.callTool({ name: "wait" }, ...(kind === "SSE client" ? [undefined, options] : [options])),
    ).rejects.toThrow();
    await expect.poll(() => aborted).toBe(true);
  });

  test("a tool can ask the user", async () => {
    const question = inputRequired.elicit({
      message: "Name?",
      requestedSchema: { type: "object", properties: { name: { type: "string" } } },
    });
    const handler = (_params, { mcpContext }) =>
      acceptedContent(mcpContext.inputResponses, "who")?.name ?? inputRequired({ inputRequests: { who: question } });
    const server = await start({ tools: [defineTool("ask", { handler })] });
    const client = await connect("2026 client", server, {}, { capabilities: { elicitation: { form: {} } } });
    client.setRequestHandler("elicitation/create", () => ({ action: "accept", content: { name: "u1" } }));
    expect(await textOf(client, "ask")).toBe("u1");
  });
});

describe("HTTP", () => {
  const PING = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "ping" });

  async function send(server, { path = "/mcp", method = "POST", headers, body = PING } = {}) {
    const all = { "content-type": "application/json", accept: "application/json, text/event-stream", ...headers };
    const request = httpRequest(new URL(path, server.status().url), { method, headers: all, agent: false });
    const [response] = await once(request.end(method === "POST" ? body : undefined), "response");
    return response.resume();
  }

  test.each([
    [{}, 200],
    [{ headers: { host: "tools.test" } }, 200],
    [{ headers: { host: "rebound.test" } }, 403],
    [{ headers: { origin: "http://localhost:6274" } }, 200],
    [{ headers: { origin: "https://other.test" } }, 403],
    [{ headers: { origin: "null" } }, 403],
    [{ path: "/sse", method: "GET", headers: { origin: "https://other.test" } }, 403],
    [{ method: "OPTIONS", headers: { origin: "https://app.test" } }, 204],
    [{ method: "TRACE" }, 405],
    [{ path: "/" }, 404],
    [{ path: "/messages?sessionId=none" }, 404],
    [{ body: "{" }, 400],
  ])("case %#", async (request, status) => {
    const server = await start({}, { allowedHosts: ["tools.test"], allowedOrigins: ["https://app.test/"] });
    expect((await send(server, request)).statusCode).toBe(status);
  });

  test.each(["with a length", "in chunks"])("a body over the limit, sent %s, gets 413 and no reset", async (how) => {
    const { url } = (await start({}, { type: "http" })).status();
    const headers = { "content-type": "application/json", accept: "application/json, text/event-stream" };
    const large = new Blob([new Uint8Array(12 * 1024 * 1024)]);
    for (let round = 0; round < 3; round++) {
      const body = how === "in chunks" ? large.stream() : large;
      const response = await fetch(url, { method: "POST", headers, body, duplex: "half" });
      expect([response.status, await response.text()]).toEqual([413, expect.stringContaining("4194304")]);
    }
  });

  test("request hooks add headers, answer, and refuse when they throw", async () => {
    const server = await start({}, { type: "http" });
    server.onRequest(({ set }) => void (set.headers["x-served-by"] = "s"));
    server.onRequest(({ request }) => {
      if (request.headers.has("x-break")) throw new Error("private");
      if (new URL(request.url).pathname === "/health") return new Response("ok", { status: 203 });
    });
    expect(await send(server)).toMatchObject({ statusCode: 200, headers: { "x-served-by": "s" } });
    expect((await send(server, { path: "/health", method: "GET" })).statusCode).toBe(203);
    expect((await send(server, { headers: { "x-break": "1" } })).statusCode).toBe(500);
    expect((await send(server, { path: "/sse", method: "GET" })).statusCode).toBe(404);
  });
});
