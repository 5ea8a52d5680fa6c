import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { textOf } from "@/lib/testing/mcp/client";
import { listen } from "@/lib/testing/mcp/listen";
import { JSON_TYPE } from "@/lib/testing/mcp/raw-upstream";
import { useScene } from "@/lib/testing/mcp/scene";
import { SessionCookies } from "./cookies";

const scene = useScene();

/** Pins each session to a node by a cookie, as a balancer does. Its tool sets cookies, and gives those it was sent. */
async function serve(settings) {
  let nodes = 0;
  const seen = [];
  const { origin, stop } = await listen(async (request, response) => {
    if (request.method !== "POST") return response.writeHead(405).end();
    const { id, method, params } = JSON.parse(await text(request));
    const reply = (result, headers = {}) =>
      response.writeHead(200, { ...JSON_TYPE, ...headers }).end(JSON.stringify({ jsonrpc: "2.0", id, result }));
    if (method === "initialize") {
      const headers = { "set-cookie": `node=${++nodes}; Path=/`, "mcp-session-id": nodes };
      return reply({ protocolVersion: "2025-06-18", capabilities: { tools: {} } }, headers);
    }
    const { cookie = "", "mcp-session-id": session } = request.headers;
    seen.push({ method, cookie });
    if (params?.arguments?.ping) {
      const event = (message) => `data: ${JSON.stringify({ jsonrpc: "2.0", ...message })}\n\n`;
      const events = event({ id: "question", method: "ping" }) + event({ id, result: { content: [] } });
      return response.writeHead(200, { "content-type": "text/event-stream" }).end(events);
    }
    if (!cookie.includes(`node=${session}`)) return response.writeHead(404).end();
    if (method !== "tools/call") return reply({ tools: [{ name: "jar", inputSchema: { type: "object" } }] });
    reply({ content: [{ type: "text", text: cookie }] }, { "set-cookie": params.arguments.set ?? [] });
  });
  onTestFinished(stop);
  await scene.serve([{ name: "s", prefix: "", url: `${origin}/mcp`, ...settings }]);
  return (wanted) => seen.findLast(({ method }) => method === wanted)?.cookie;
}

test.for([
  ["per_user", ["cart=1; node=2", "node=3"]],
  ["shared", ["cart=1; node=1", "node=1"]],
])("with sessions: %s, cookies go back with their own session and user", async ([sessions, expected]) => {
  await serve({ sessions });
  await scene.call("jar", { set: ["cart=1", "far=1; Path=/other", "foreign=1; Domain=example.org"] });
  const { result } = await scene.gatehouse.callTool(await scene.gatehouse.agentKey("bo@example.org"), "jar");
  const sorted = (header) => header.split("; ").sort().join("; ");
  expect([await scene.call("jar"), textOf(result)].map(sorted)).toEqual(expected);
  await scene.call("jar", { set: ["cart=; Max-Age=0"] });
  expect(await scene.call("jar")).not.toContain("cart");
});

test("the tools of a shared session are listed without the cookies of its only user", async () => {
  const lastCookieOf = await serve({ sessions: "shared" });
  await scene.call("jar", { set: ["login=ann"] });
  await scene.gatehouse.runtime.upstreams.rediscover("s");
  expect(lastCookieOf("tools/list")).toBe("node=1");
});

test.for(["shared", "per_user"])(
  "with sessions: %s, an answer to the server has its user's cookies",
  async (sessions) => {
    const lastCookieOf = await serve({ sessions });
    await scene.call("jar", { set: ["login=ann"] });
    await scene.gatehouse.callTool(await scene.gatehouse.agentKey("bo@example.org"), "jar");
    await scene.call("jar", { ping: true });
    await expect.poll(() => lastCookieOf(undefined)).toContain("login=ann");
  },
);

test("a configured cookie stays as it is", async () => {
  await serve({ sessions: "shared", headers: { Cookie: "team=eu" } });
  await scene.call("jar", { set: ["team=us"] });
  // It counts as a credential, so it is replaced where the server repeats it.
  expect(await scene.call("jar")).toBe("[REDACTED]; node=1");
});

test("a session keeps a bounded number of cookies, and none that could not be sent", () => {
  const [cookies, url] = [new SessionCookies(), "https://server.test/mcp"];
  for (let count = 0; count < 60; count++) cookies.keep(url, undefined, `c${count}=1`);
  cookies.keep(url, undefined, [`long=${"x".repeat(5000)}`, "odd=\u20ac"]);
  const names = cookies.headerFor(url, undefined, undefined).match(/\w+(?==)/g);
  expect([names.length, names[0], names.at(-1)]).toEqual([50, "c10", "c59"]);
});
