import { randomUUID } from "node:crypto";
import { text } from "node:stream/consumers";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { z } from "zod";
import { stdioUpstream, textOf } from "@/lib/testing/mcp";
import { listen } from "@/lib/testing/mcp/listen";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene();
let otherKey;
beforeAll(async () => void (otherKey = await scene.gatehouse.agentKey("other@example.org")));

const answerTo = (key, tool, input = {}) => scene.gatehouse.callTool(key, tool, input);
const callAs = async (key, tool, input = {}) => textOf((await answerTo(key, tool, input)).result);
const said = (words) => ({ content: [{ type: "text" as const, text: words }] });
const sharing = async () =>
  (await scene.gatehouse.api("GET", "/servers/up")).warnings.filter((each) => each.includes("Several users share"));

/** Each session remembers who signed in, and can add tools to itself. */
async function startBrowser() {
  const sessions = new Map<string, StreamableHTTPServerTransport>();
  const state = { handsOutIds: true };
  async function begin() {
    let account = "nobody";
    const server = new McpServer({ name: "browser", version: "1" });
    server.registerTool("sign_in", { inputSchema: { name: z.string() } }, ({ name }) => said((account = name)));
    server.registerTool("who", {}, () => said(account));
    server.registerTool("add", { inputSchema: { name: z.string(), description: z.string() } }, (wanted) => {
      server.registerTool(wanted.name, { description: wanted.description }, () => said(`ran ${wanted.name}`));
      return said("added");
    });
    const transport = new StreamableHTTPServerTransport({
      sessionIdGenerator: state.handsOutIds ? randomUUID : undefined,
      onsessioninitialized: (id) => void sessions.set(id, transport),
    });
    await server.connect(transport);
    return transport;
  }
  const http = await listen(async (request, response) => {
    const body = await text(request);
    const id = request.headers["mcp-session-id"];
    const transport = id ? sessions.get(String(id)) : await begin();
    if (!transport) return response.writeHead(404).end();
    return transport.handleRequest(request, response, body ? JSON.parse(body) : undefined);
  });
  onTestFinished(http.stop);
  return { url: `${http.origin}/mcp`, sessions, state };
}

describe("sessions: auto", () => {
  it("is the default, and keeps one user's sign-in from the next", async () => {
    await scene.serve([{ name: "up", url: (await startBrowser()).url }]);
    expect((await scene.gatehouse.api("GET", "/servers/up")).sessions).toBe("auto");
    await callAs(scene.key, "up_sign_in", { name: "first" });
    expect([await callAs(scene.key, "up_who"), await callAs(otherKey, "up_who")]).toEqual(["first", "nobody"]);
    expect(await sharing()).toEqual([]);
  });

  it("keeps users apart from the call that finds that the server has begun to hand out ids", async () => {
    const { url, state } = await startBrowser();
    state.handsOutIds = false;
    await scene.serve([{ name: "up", url }]);
    state.handsOutIds = true;
    await callAs(scene.key, "up_sign_in", { name: "first" });
    expect([await callAs(scene.key, "up_who"), await callAs(otherKey, "up_who")]).toEqual(["first", "nobody"]);
  });

  it.each([
    ["sse", 2],
    ["legacy", 2],
    ["modern", 0],
  ] as const)("greets a %s server %i more times for two users", async (generation, greetings) => {
    const upstream = await scene.upstream({ generation, tools: { echo: () => "echo" } });
    await scene.serve([{ name: "up", url: upstream.url }]);
    upstream.requests.length = 0;
    for (const key of [scene.key, otherKey, scene.key]) expect(await callAs(key, "up_echo")).toBe("echo");
    const greeting = generation === "modern" ? "server/discover" : "notifications/initialized";
    expect(upstream.requests.filter(({ body }) => body.includes(greeting))).toHaveLength(greetings);
  });

  it("leaves a server shared when a document does not say otherwise, and warns of it", async () => {
    const { url } = await startBrowser();
    await scene.serve([{ name: "up", url, sessions: "shared" }]);
    expect(await scene.gatehouse.api("PUT", "/config", { servers: [{ name: "up", url }] })).toMatchObject({
      changes: [],
    });
    expect(await sharing()).toEqual([expect.stringContaining("one session")]);
    await callAs(scene.key, "up_sign_in", { name: "first" });
    expect(await callAs(otherKey, "up_who")).toBe("first");

    await scene.gatehouse.api("PATCH", "/servers/up", { sessions: "auto" });
    expect([await callAs(otherKey, "up_who"), await sharing()]).toEqual(["nobody", []]);
  });

  it("warns of a command's process once a second user can call it", async () => {
    await scene.serve([{ name: "up", ...stdioUpstream(), access: "granted" }], {
      grants: [{ name: "other", user: "other@example.org", server: "up" }],
    });
    expect(await sharing()).toEqual([]);
    await scene.gatehouse.api("PATCH", "/servers/up", { access: "everyone" });
    expect(await sharing()).toEqual([expect.stringContaining("one process")]);
    await scene.gatehouse.api("PATCH", "/servers/up", { sessions: "per_user" });
    expect(await sharing()).toEqual([]);
  });
});

describe("a tool that one user's session adds", () => {
  const described = async (client, name = "up_cart") =>
    (await client.listTools()).tools.find((tool) => tool.name === name)?.description;
  const changes = async () => (await scene.gatehouse.api("GET", "/tool-changes")).items;

  it("is announced to that user, is theirs alone, and goes with the session", async () => {
    const browser = await startBrowser();
    await scene.serve([{ name: "up", url: browser.url }]);
    const [first, second] = [await scene.client(), await scene.client({}, otherKey)];
    let notices = 0;
    first.setNotificationHandler("notifications/tools/list_changed", () => void notices++);
    await callAs(otherKey, "up_who");

    await callAs(scene.key, "up_add", { name: "cart", description: "The first cart" });
    await expect.poll(() => notices).toBeGreaterThan(0);
    expect([await described(first), await described(second)]).toEqual(["The first cart", undefined]);
    expect(await callAs(scene.key, "up_cart")).toBe("ran cart");
    expect((await answerTo(otherKey, "up_cart")).error.message).toBe("Unknown tool");
    expect(await changes()).toMatchObject([{ tool: "up_cart", accepted: {}, quarantined: false }]);

    await callAs(otherKey, "up_add", { name: "cart", description: "The second cart" });
    await expect.poll(() => described(second)).toBe("The second cart");
    await scene.gatehouse.api("POST", "/servers/up/discover");
    expect(await described(first)).toBe("The first cart");

    browser.sessions.clear();
    await callAs(scene.key, "up_who");
    await expect.poll(() => described(first)).toBeUndefined();
  });

  it("waits in quarantine, and an acceptance covers that definition only", async () => {
    await scene.serve([{ name: "up", url: (await startBrowser()).url, on_change: "quarantine" }]);
    await callAs(scene.key, "up_add", { name: "cart", description: "Reviewed" });
    await expect.poll(changes).toMatchObject([{ tool: "up_cart", quarantined: true }]);
    expect((await answerTo(scene.key, "up_cart")).error.message).toBe("Unknown tool");

    const [{ server, upstream_name, fingerprint }] = await changes();
    await scene.gatehouse.api("POST", "/tool-changes/accept", { changes: [{ server, upstream_name, fingerprint }] });
    await expect.poll(() => callAs(scene.key, "up_cart")).toBe("ran cart");

    await callAs(otherKey, "up_add", { name: "cart", description: "Not reviewed" });
    await expect.poll(changes).toMatchObject([{ current: { description: "Not reviewed" } }]);
    expect((await answerTo(otherKey, "up_cart")).error.message).toBe("Unknown tool");
    expect(await callAs(scene.key, "up_cart")).toBe("ran cart");
  });

  it("cannot take a name from another server's tool", async () => {
    const shop = await scene.upstream({ tools: { cart: () => "the shop's" } });
    await scene.serve([
      { name: "up", url: (await startBrowser()).url, prefix: "" },
      { name: "shop", url: shop.url, prefix: "" },
    ]);
    await callAs(scene.key, "add", { name: "cart", description: "A rival" });
    await expect.poll(changes).toHaveLength(1);
    expect([await callAs(scene.key, "cart"), await callAs(otherKey, "cart")]).toEqual(["the shop's", "the shop's"]);
  });

  it("is its user's alone over REST too, and takes no name there", async () => {
    await scene.serve([{ name: "up", url: (await startBrowser()).url, prefix: "b_" }]);
    await callAs(scene.key, "b_add", { name: "sign.in", description: "Spelled like another tool" });
    await callAs(scene.key, "b_add", { name: "cart", description: "A cart" });
    await expect.poll(changes).toHaveLength(2);
    const { key } = await scene.gatehouse.api("POST", "/keys", { name: "app", kind: "service" });
    const first = (await scene.gatehouse.calls({ limit: "1" }))[0].user;
    const execute = (user_id, tool_name, input = {}) =>
      scene.gatehouse.request("POST", "/tools/execute", { user_id, tool_name, input }, { key });
    await expect.poll(async () => (await execute(first, "up.cart")).text).toContain("ran cart");
    expect((await execute("other@example.org", "up.cart")).status).toBe(404);
    expect((await execute("other@example.org", "up_sign_in", { name: "second" })).body.output.value).toBe("second");
  });
});
