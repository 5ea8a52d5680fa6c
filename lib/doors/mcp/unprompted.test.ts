import { describe, expect, it } from "vitest";
import { textOf } from "@/lib/testing/mcp";
import { form } from "@/lib/testing/mcp/conformance/content";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene();
const serverOf = (upstream) => [...upstream.sessions.values()][0].server;

it("drops a log on an HTTP server's GET stream, but puts a question there to the only caller", async () => {
  const work = async (_input, { mcpReq }) => {
    const server = serverOf(upstream);
    await server.sendLoggingMessage({ level: "error", data: "somebody else's job" });
    // It follows the log on the same stream, so its answer shows that the log has been read.
    const answer = await server.request(form("Go on?", {}));
    await mcpReq.log("error", "this call");
    return answer.action;
  };
  const upstream = await scene.upstream({ tools: { work } });
  await scene.serve([{ name: "up", url: upstream.url, sessions: "shared" }]);
  await expect
    .poll(() => [...upstream.unfinished].some((open) => open.req.method === "GET" && open.headersSent))
    .toBe(true);
  const client = await scene.client({ capabilities: { elicitation: {} } });
  const logs = [];
  client.setNotificationHandler("notifications/message", ({ params }) => logs.push(params.data));
  client.setRequestHandler("elicitation/create", () => ({ action: "decline" }));

  expect(textOf(await client.callTool({ name: "up_work" }))).toBe("decline");
  expect(logs).toEqual(["this call"]);
});

describe.each(["legacy", "modern"])("updates of sub-resources, for a %s client", (generation) => {
  async function subscriber(uris, key?) {
    const client = await scene.client({ generation }, key);
    const heard = [];
    client.setNotificationHandler("notifications/resources/updated", ({ params }) => heard.push(params.uri));
    if (generation === "modern") await client.listen({ resourceSubscriptions: uris });
    else for (const uri of uris) await client.subscribeResource({ uri });
    return heard;
  }
  const offering = (...uris) => scene.upstream({ resources: Object.fromEntries(uris.map((uri) => [uri, () => ""])) });
  const update = (upstream, uri) => serverOf(upstream).sendResourceUpdated({ uri });
  /** Resolves when the client has heard all that the server sent before. */
  const reach = (heard, upstream, uri) =>
    expect.poll(() => update(upstream, uri).then(() => heard.includes(uri))).toBe(true);

  it("carries each once under its own URI, but not a sibling's or another server's", async () => {
    const [upstream, other] = [await offering("doc://dir", "doc://dir/sub/"), await offering("doc://dir/other")];
    await scene.serve([
      { name: "up", url: upstream.url, sessions: "shared" },
      { name: "other", url: other.url, sessions: "shared" },
    ]);
    const heard = await subscriber(["doc://dir", "doc://dir/sub/"]);
    await expect.poll(upstream.watched).toEqual(["doc://dir", "doc://dir/sub/"]);
    await reach(heard, upstream, "doc://dir/mark-1");

    const within = ["doc://dir", "doc://dir/child", "doc://dir#part", "doc://dir/sub/", "doc://dir/sub/leaf"];
    for (const uri of ["doc://dir2", "doc://dir/other", `doc://dir/${"x".repeat(9000)}`, ...within])
      await update(upstream, uri);
    await reach(heard, upstream, "doc://dir/mark-2");
    expect(heard.filter((uri) => !uri.includes("mark"))).toEqual(within);
  });

  it("tells nothing to a user who may not use the server, though their own has the same URI", async () => {
    const [closed, open] = [await offering("doc://dir", "doc://dir/pay"), await offering("doc://{path}")];
    const servers = [
      { name: "closed", url: closed.url, sessions: "shared", access: "granted" },
      { name: "open", url: open.url, sessions: "shared" },
    ];
    const [adaKey, bobKey] = [await scene.gatehouse.agentKey("ada"), await scene.gatehouse.agentKey("bob")];
    await scene.serve(servers, { grants: [{ name: "ada", user: "ada", server: "closed" }] });
    const [ada, bob] = [await subscriber(["doc://dir"], adaKey), await subscriber(["doc://dir"], bobKey)];

    await reach(ada, closed, "doc://dir/pay");
    await reach(bob, open, "doc://dir/menu");
    expect(new Set(bob)).toEqual(new Set(["doc://dir/menu"]));

    await scene.gatehouse.apply({ grants: [] });
    await update(closed, "doc://dir/raise");
    await reach(ada, open, "doc://dir/lunch");
    expect(ada).not.toContain("doc://dir/raise");
  });
});
