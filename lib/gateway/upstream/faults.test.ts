import { describe, expect, it, onTestFinished } from "vitest";
import { listen } from "@/lib/testing/mcp/listen";
import { JSON_TYPE, startRawUpstream } from "@/lib/testing/mcp/raw-upstream";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene();
const MIB = 1024 * 1024;

async function serveRaw(tools, settings = {}) {
  const upstream = await startRawUpstream(tools);
  onTestFinished(upstream.close);
  await scene.serve([{ name: "raw", prefix: "", url: upstream.url, ...settings }]);
  return upstream;
}

function pour(response, chunk) {
  while (response.write(chunk));
  response.once("drain", () => pour(response, chunk));
}

describe("an HTTP server's answer", () => {
  it.for([
    ["CRLF", (answer) => `event: message\r\ndata: ${answer}\r\n\r\n`],
    ["CR alone", (answer) => `data: ${answer}\r\r`],
    [
      "a mark, comments and empty events",
      (answer) => `\uFEFF: hello\n\nid: 1\ndata:\n\ndata: \n\nevent: ping\ndata: 1\n\ndata: ${answer}\n\n`,
    ],
    [
      "data on several lines",
      (answer) => `${JSON.stringify(JSON.parse(answer), null, 1).replace(/^/gm, "data: ")}\n\n`,
    ],
    ["no blank line at the end", (answer) => `data: ${answer}`],
    ["another request's answer first", (answer) => `data: {"jsonrpc":"2.0","id":0,"result":{}}\n\ndata: ${answer}\n\n`],
  ])("is read as events with %s, a byte at a time", async ([, frame]) => {
    await serveRaw({
      tool({ stream, answer }) {
        const response = stream();
        for (const byte of Buffer.from(frame(answer("naïve 🙂")))) response.write(Buffer.of(byte));
        response.end();
      },
    });
    expect(await scene.call("tool")).toBe("naïve 🙂");
  });

  it("keeps long numbers and __proto__ both ways", async () => {
    const echo = ({ id, body }) => `{"jsonrpc":"2.0","id":${id},"result":{"content":[],"structuredContent":${body}}}`;
    await serveRaw({
      json: (call) => call.response.writeHead(200, JSON_TYPE).end(echo(call)),
      events: (call) => call.stream().end(`data: ${echo(call)}\n\n`),
    });
    const input = '{"id":12345678901234567890123,"__proto__":{"a":0.10000000000000000001}}';
    for (const tool of ["json", "events"]) {
      const body = `{"jsonrpc":"2.0","id":9007199254740993,"method":"tools/call","params":{"name":"${tool}","arguments":${input}}}`;
      const { text } = await scene.gatehouse.request("POST", "/api/mcp", body, { key: scene.key });
      expect(text).toContain(`"arguments":${input}`);
      expect(text).toContain('"id":9007199254740993,');
    }
  });

  it.for([
    ["HTML", ({ response }) => response.end("<html>secret</html>"), "not an MCP message"],
    ["nothing", ({ response }) => response.writeHead(202).end(), "not an MCP message"],
    ["another id", ({ response }) => response.end('{"jsonrpc":"2.0","id":"x","result":{}}'), "not an MCP message"],
    ["HTTP 500", ({ response }) => response.writeHead(500).end("secret"), "HTTP 500"],
    [
      "a redirect elsewhere",
      ({ response }) => response.writeHead(307, { location: "http://127.0.0.1:1/" }).end(),
      "HTTP 307",
    ],
    ["a redirect loop", ({ response }) => response.writeHead(308, { location: "/mcp" }).end(), "HTTP 308"],
    ["deep nesting", ({ response }) => response.end("[".repeat(1000)), "limit of 128 levels"],
    ["a stream that ends early", ({ stream }) => stream().end(": secret\n\n"), "before it answered"],
    ["a stream of garbage", ({ stream }) => pour(stream(), "data: secret\n\n"), "not an MCP message"],
    ["an endless body", ({ response }) => pour(response, "x".repeat(MIB)), "limit of 16 MiB"],
    ["an endless event", ({ stream }) => pour(stream(), `data: ${"x".repeat(MIB)}\n`), "limit of 16 MiB"],
    [
      "wide characters past the limit",
      ({ stream, answer }) => stream().end(`data: ${answer("€".repeat(6 * MIB))}\n\n`),
      "limit of 16 MiB",
    ],
  ])("fails the call in our own words for %s, and frees the connection", async ([, misbehave, problem]) => {
    let response;
    await serveRaw({ tool: (call) => ((response = call.response), misbehave(call)) });
    const text = await scene.call("tool");
    expect(text).toMatch(new RegExp(`^\\[-32603\\] .*${problem}`));
    expect(text).not.toContain("secret");
    await expect.poll(() => response.closed).toBe(true);
  });

  it.for([
    ["hangs", () => {}],
    [
      "streams for ever",
      ({ stream }) => pour(stream(), 'data: {"jsonrpc":"2.0","method":"notifications/progress"}\n\n'.repeat(50)),
    ],
  ])("times out when it %s, and tells the server to stop", async ([, misbehave]) => {
    let call;
    const upstream = await serveRaw({ tool: (each) => misbehave((call = each)) }, { timeout_ms: 500 });
    expect(await scene.call("tool")).toBe("[-32003] The server did not answer within 500 ms");
    await expect.poll(() => call.response.closed).toBe(true);
    await expect
      .poll(() => upstream.notifications.at(-1))
      .toEqual({ method: "notifications/cancelled", params: { requestId: call.id } });
  });

  it("is used although its stream stays open, which is then closed", async () => {
    let response;
    await serveRaw({ tool: ({ stream, answer }) => (response = stream()).write(`data: ${answer("early")}\n\n`) });
    expect(await scene.call("tool")).toBe("early");
    await expect.poll(() => response.closed).toBe(true);
  });
});

it("answers a flood of questions on a bounded number of connections", async () => {
  const ping = 'data: {"jsonrpc":"2.0","id":1,"method":"ping"}\n\n';
  const upstream = await serveRaw({
    tool: ({ stream, answer }) => stream().end(`${ping.repeat(1000)}data: ${answer("done")}\n\n`),
  });
  expect(await scene.call("tool")).toBe("done");
  await expect.poll(() => upstream.answers.length).toBeGreaterThanOrEqual(100);
  expect(upstream.answers.length).toBeLessThan(1000);
});

it("sends a read again after a reset, and a write never", async () => {
  let resets = 0;
  const flaky = ({ response, answer }) =>
    resets++ % 2 ? response.end(answer("second time")) : response.socket.resetAndDestroy();
  const upstream = await serveRaw({ read: flaky, write: flaky });
  expect(await scene.call("read")).toBe("second time");
  expect(await scene.call("write")).toContain("[-32603] The connection to the server was lost");
  expect(upstream.calls).toEqual(["read", "read", "write"]);
});

it.for([400, 404])("does not take a tool's own error with HTTP %i for an expired session", async (status) => {
  const error = { code: -32602, message: "No such session: 7" };
  const upstream = await serveRaw({
    write: ({ id, response }) => response.writeHead(status).end(JSON.stringify({ jsonrpc: "2.0", id, error })),
  });
  expect(await scene.call("write")).toBe("[-32602] No such session: 7");
  expect(upstream.calls).toEqual(["write"]);
});

it.for([
  [400, "Bad Request: No valid session ID provided", true],
  [400, "Bad Request: Server not initialized", false],
  [404, "Session not found", true],
])("begins again after HTTP %i, %s", async ([status, message, hasId]) => {
  const upstream = await serveRaw({
    write({ id, response, answer }) {
      const refusal = JSON.stringify({ jsonrpc: "2.0", id: hasId ? id : null, error: { code: -32000, message } });
      return upstream.calls.length === 1 ? response.writeHead(status).end(refusal) : response.end(answer("ran"));
    },
  });
  expect(await scene.call("write")).toBe("ran");
});

it("resumes a stream that the server closes to be polled", async () => {
  let answer;
  const { origin, stop } = await listen(async (request, response) => {
    const events = () => response.writeHead(200, { "content-type": "text/event-stream" });
    if (request.headers["last-event-id"] === "e1") return events().end(`data: ${answer}\n\n`);
    if (request.method !== "POST") return response.writeHead(405).end();
    const { id, method } = JSON.parse((await request.toArray()).join(""));
    const result = {
      protocolVersion: "2025-11-25",
      tools: [{ name: "poll" }],
      content: [{ type: "text", text: "later" }],
    };
    answer = JSON.stringify({ jsonrpc: "2.0", id, result });
    if (method === "tools/call") return events().end("id: e1\nretry: 1\ndata:\n\n");
    response.writeHead(200, method === "initialize" ? { "mcp-session-id": "s" } : {}).end(answer);
  });
  onTestFinished(stop);
  await scene.serve([{ name: "up", url: origin }]);
  expect(await scene.call("up_poll")).toBe("later");
});

it("holds nothing for clients that vanish mid-call", async () => {
  const responses = [];
  await serveRaw({ tool: ({ response }) => responses.push(response) });
  const leaving = new AbortController();
  const headers = { authorization: `Bearer ${scene.key}`, ...JSON_TYPE };
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "tool" } });
  for (let count = 0; count < 20; count++) {
    fetch(scene.gatehouse.mcpUrl, { method: "POST", headers, body, signal: leaving.signal }).catch(() => {});
  }
  await expect.poll(() => responses.length).toBe(20);
  leaving.abort();
  await expect.poll(() => responses.every(({ closed }) => closed)).toBe(true);
  await expect.poll(() => scene.gatehouse.runtime.gateway.inFlight).toBe(0);
});

describe.each(["legacy", "modern", "sse"])("a %s server", (generation) => {
  it("is used again after a restart, with each write sent once", async () => {
    const upstream = await scene.upstream({ generation, tools: { write: () => "written" } });
    await scene.serve([{ name: "up", url: upstream.url }]);
    await upstream.stop();
    await expect.poll(() => scene.health("up").status).toBe("unreachable");
    expect(await scene.call("up_write")).toBe("[-32603] Could not connect to the server (ECONNREFUSED)");

    upstream.offer.tools.added = () => "";
    await upstream.start();
    expect(await scene.call("up_write")).toBe("written");
    expect(upstream.calls).toHaveLength(1);
    await expect.poll(() => scene.health("up")).toMatchObject({ status: "healthy", error: null, tool_count: 2 });
  });

  it("finishes a call under way when it is removed, and keeps no session or stream", async () => {
    let finish;
    const upstream = await scene.upstream({
      generation,
      tools: { slow: () => new Promise((resolve) => (finish = resolve)) },
    });
    await scene.serve([{ name: "up", url: upstream.url }]);
    const call = scene.call("up_slow");
    await expect.poll(() => finish).toBeDefined();
    await scene.serve([]);
    finish("finished");
    expect(await call).toBe("finished");
    await expect.poll(() => upstream.sessions.size).toBe(0);
    await expect.poll(() => upstream.unfinished.size).toBe(0);
  });
});

it("renews an expired session once for all the calls that find it so", async () => {
  const upstream = await scene.upstream({ tools: { write: ({ n }) => n } });
  await scene.serve([{ name: "up", url: upstream.url }]);
  await upstream.forgetSessions();
  const numbers = ["1", "2", "3", "4", "5", "6", "7", "8"];
  expect(await Promise.all(numbers.map((n) => scene.call("up_write", { n })))).toEqual(numbers);
  expect(upstream.calls).toHaveLength(8);
  expect(upstream.sessions.size).toBe(1);
});

it("fills in secrets, and gives each user's credentials a session of their own", async () => {
  const upstream = await scene.upstream({ tools: { tool: () => "" } });
  await scene.serve([
    { name: "up", url: upstream.url, headers: { "X-Key": "k-${secret:KEY}" }, secrets: { KEY: "$&shared" } },
  ]);
  const { upstreams, config } = scene.gatehouse.runtime;
  const send = (id, overrides) =>
    upstreams.send({
      server: config.current.servers.get("up"),
      method: "tools/call",
      params: { name: "tool" },
      origin: { project: "default", user: { id } },
      ...overrides,
    });
  for (const id of ["ada", "grace", "ada"]) await send(id, { secrets: { KEY: "same" } });
  await send("ada", { headers: { "x-KEY": "hook", "Mcp-Session-Id": "forged" } });
  await send("ada");

  expect(upstream.calls.map(({ headers }) => headers["x-key"])).toEqual([
    "k-same",
    "k-same",
    "k-same",
    "hook",
    "k-$&shared",
  ]);
  const sessions = upstream.calls.map(({ headers }) => headers["mcp-session-id"]);
  expect(sessions.map((session) => sessions.indexOf(session))).toEqual([0, 1, 0, 3, 4]);
  expect(await send("ada", { secrets: { KEY: "a\r\nX-Admin: 1" } })).toMatchObject({
    cause: "not_sent",
    message: "The header X-Key must be printable ASCII on one line",
  });
});

it("mirrors a tool's marked arguments into headers as the hooks left them", async () => {
  const inputSchema = { type: "object", properties: { limit: { type: "integer", "x-mcp-header": "Limit" } } };
  const upstream = await scene.upstream({ generation: "modern", tools: { naïve: { inputSchema, handler: () => "" } } });
  await scene.serve([{ name: "up", url: upstream.url }], {
    hooks: [{ name: "cap", event: "pre_tool_use", pattern: "query_scope_limit" }],
  });
  await scene.call("up_na_ve", { limit: 5000 });
  expect(upstream.calls[0].headers).toMatchObject({ "mcp-name": "=?base64?bmHDr3Zl?=", "mcp-param-limit": "100" });
});
