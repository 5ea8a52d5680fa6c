import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { expect, onTestFinished, test } from "vitest";
import { defineServer, defineTool, RetryableToolError } from "@/lib/sdk";
import { textOf } from "@/lib/testing/mcp";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene({ replicas: 2 });
const LIMITED = expect.stringContaining("One call each");

/** Allows each client one call, which answers with the id that the handler saw. */
async function startLimited() {
  const seen = new Set();
  function onCallTool(context, next) {
    const id = context.session?.id ?? "anonymous";
    if (seen.has(id)) throw new RetryableToolError("One call each");
    seen.add(id);
    return next(context);
  }
  const server = defineServer({
    name: "limited",
    logging: { level: "silent" },
    transport: { type: "sse", port: 0 },
    middleware: [{ onCallTool }],
    tools: [defineTool("who", { handler: (_params, { sessionId }) => sessionId })],
  });
  await server.start();
  onTestFinished(() => server.stop());
  return new URL(server.status().url).origin;
}

const STATELESS = { versionNegotiation: { mode: { pin: "2026-07-28" } } };

test.each([
  ["old clients that are alike", {}, [{}, {}]],
  ["stateless clients with keys", STATELESS, [{ "x-api-key": "first-secret" }, { "x-api-key": "second-secret" }]],
  ["stateless clients with tokens", STATELESS, [{ authorization: "Bearer a" }, { authorization: "Bearer b" }]],
  ["stateless clients with other names", STATELESS, [{ name: "editor" }, { name: "script" }]],
])("a limit per client counts %s apart", async (_kind, options, clients) => {
  const url = new URL("/mcp", await startLimited());
  for (const { name = "test", ...headers } of clients) {
    const client = new Client({ name, version: "1" }, options);
    const transport = new StreamableHTTPClientTransport(url, { requestInit: { headers } });
    await client.connect(transport);
    const call = async () => textOf(await client.callTool({ name: "who" }));
    const id = transport.sessionId ?? expect.stringMatching(/^client:[\da-f]{32}$/);
    expect([await call(), await call()]).toEqual([id, LIMITED]);
    await client.close();
  }
});

test.each([
  ["/mcp", {}],
  ["/mcp", { protocol: "2025-11-25", sessions: "shared" }],
  ["/sse", { transport: "sse", sessions: "shared" }],
])("behind Gatehouse, at %s with %j, it counts each user, whatever replica, key or claim", async (path, settings) => {
  const { gatehouse, other } = scene;
  await scene.serve([{ name: "kit", url: (await startLimited()) + path, ...settings }]);
  const keys = [await gatehouse.agentKey("ada"), await gatehouse.agentKey("bob"), await gatehouse.agentKey("ada")];
  await other.runtime.config.refresh();
  await other.runtime.upstreams.settled();

  for (const key of keys.slice(0, 2))
    expect(textOf((await gatehouse.callTool(key, "kit_who")).result)).toMatch(/^user:[\da-f]{32}$/);
  expect(textOf((await other.callTool(keys[2], "kit_who")).result)).toEqual(LIMITED);
  const client = await scene.client({}, keys[0]);
  expect(textOf(await client.callTool({ name: "kit_who", _meta: { "gatehouse/caller": "new" } }))).toEqual(LIMITED);
});

test("a server that does not ask is told no name", async () => {
  const upstream = await scene.upstream({ tools: { hello: () => "hi" } });
  await scene.serve([{ name: "up", url: upstream.url }]);
  expect(await scene.call("up_hello")).toBe("hi");
  expect(JSON.stringify(upstream.requests)).not.toContain("gatehouse/caller");
});
