import { text } from "node:stream/consumers";
import { expect, it, onTestFinished } from "vitest";
import { listen } from "@/lib/testing/mcp/listen";
import { JSON_TYPE } from "@/lib/testing/mcp/raw-upstream";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene();

it("speaks the revision that `protocol` names, and follows a change of it", async () => {
  const upstream = await scene.upstream({ generation: "both", tools: { hello: () => "Hello" } });
  const spoken = [];
  for (const protocol of ["auto", "2025-11-25", "2025-03-26", "2026-07-28"]) {
    await scene.gatehouse.apply({ servers: [{ name: "both", url: upstream.url, protocol }] });
    expect(await scene.call("both_hello")).toBe("Hello");
    spoken.push(upstream.calls.at(-1).headers["mcp-protocol-version"]);
  }
  expect(spoken).toEqual(["2026-07-28", "2025-11-25", "2025-03-26", "2026-07-28"]);
});

it("says so when a server does not speak the stateless revision that it is set to", async () => {
  const { url } = await scene.upstream({ tools: { hello: () => "Hello" } });
  await scene.serve([{ name: "old", url, protocol: "2026-07-28" }]);
  expect(scene.health("old")).toMatchObject({ status: "unreachable", error: expect.stringContaining("2026-07-28") });
  await expect(scene.serve([{ name: "old", url, protocol: "2026-07-28", transport: "sse" }])).rejects.toThrow("SSE");
  await expect(scene.serve([{ name: "old", url, protocol: "newest" }])).rejects.toThrow("protocol");
});

/** Serves a server whose answer to `tools/list` depends on the cursor. */
async function serveList(answer: (cursor?: string) => object) {
  const http = await listen(async (request, response) => {
    if (request.method !== "POST") return response.writeHead(405).end();
    const { id, method, params } = JSON.parse(await text(request));
    const greeting = { result: { protocolVersion: "2025-11-25", capabilities: { tools: {} } } };
    const members = method === "tools/list" ? answer(params.cursor) : greeting;
    response.writeHead(200, JSON_TYPE).end(JSON.stringify({ jsonrpc: "2.0", id, ...members }));
  });
  onTestFinished(http.stop);
  await scene.serve([{ name: "paged", url: http.origin, prefix: "" }]);
}

const page = (name: string, nextCursor?: string) => ({
  result: { tools: [{ name, description: String(Math.random()) }], nextCursor },
});
const REFUSAL = { error: { code: -32602, message: "Bad cursor" } };

it.for([
  ["leads on", (cursor) => (cursor === undefined ? page("a", "") : page("b")), ["a", "b"]],
  ["comes with every page", (cursor) => page(cursor === undefined ? "a" : "b", ""), ["a", "b"]],
  ["leads back to the start", (cursor) => (cursor ? page("b", "") : page("a", "2")), ["a", "b"]],
  ["is refused", (cursor) => (cursor === undefined ? page("a", "") : REFUSAL), ["a"]],
] as const)("lists every tool once when an empty cursor %s", async ([, answer, tools]) => {
  await serveList(answer);
  expect(scene.offered()).toEqual(tools);
  expect(scene.health("paged")).toMatchObject({ status: "healthy", warnings: [] });
});

it("leaves out each tool with an invalid x-mcp-header, and says why", async () => {
  const field = (name: unknown, type = "string") => ({ type, "x-mcp-header": name });
  const fields = {
    nested: { a: { type: "object", properties: { b: field("B") } } },
    lookalike: { "x-mcp-header": { type: "object", default: { "x-mcp-header": "" } } },
    empty: { a: field("") },
    spaced: { a: field("My Region") },
    fraction: { a: field("A", "number") },
    twice: { a: field("Region"), b: field("REGION") },
    listed: { a: { type: "array", items: field("A") } },
  };
  const tools = Object.entries(fields).map(([name, properties]) => ({ name, inputSchema: { properties } }));
  await serveList(() => ({ result: { tools } }));
  expect(scene.offered()).toEqual(["nested", "lookalike"]);
  expect((await scene.gatehouse.api("GET", "/servers/paged")).warnings).toEqual([
    'Tool "empty" is left out: the x-mcp-header at #/properties/a is not a valid header name',
    'Tool "spaced" is left out: the x-mcp-header at #/properties/a is not a valid header name',
    expect.stringMatching(/"fraction" .* not on a string, an integer or a boolean/),
    expect.stringMatching(/"twice" .* same header as another field/),
    expect.stringMatching(/"listed" .* #\/properties\/a\/items is not on a field/),
  ]);
});
