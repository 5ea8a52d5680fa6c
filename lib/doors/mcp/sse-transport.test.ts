import { once } from "node:events";
import { Client, SSEClientTransport } from "@modelcontextprotocol/client";
import { Client as OldClient } from "@modelcontextprotocol/sdk/client/index.js";
import { SSEClientTransport as OldTransport } from "@modelcontextprotocol/sdk/client/sse.js";
import { describe, expect, it, onTestFinished } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { textOf } from "@/lib/testing/mcp";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene({ replicas: 2 });
const INFO = { name: "test", version: "1" };
const CALL = { jsonrpc: "2.0", id: 7, method: "tools/call", params: { name: "up_work" } };

async function serve(offer, sections = {}) {
  const upstream = await scene.upstream(offer);
  await scene.serve([{ name: "up", url: upstream.url }], sections);
  await scene.other.runtime.config.refresh();
  await scene.other.runtime.upstreams.settled();
  return upstream;
}

describe.each(["gatehouse", "other"])("with the stream on one replica, and messages sent to %s", (replica) => {
  async function connect(client, Transport = SSEClientTransport) {
    const transport = new Transport(new URL(scene.gatehouse.mcpUrl), {
      requestInit: { headers: { authorization: `Bearer ${scene.key}` } },
      fetch: (url, init) =>
        fetch(init.method === "POST" ? String(url).replace(scene.gatehouse.url, scene[replica].url) : url, init),
    });
    onTestFinished(() => client.close());
    await client.connect(transport);
    return client;
  }

  it.each([
    ["1.x", () => connect(new OldClient(INFO), OldTransport)],
    ["2.x", () => connect(new Client(INFO))],
    ["2.x, negotiating", () => connect(new Client(INFO, { versionNegotiation: { mode: "auto" } }))],
  ])("the %s client's calls are governed and recorded", async (_version, connected) => {
    const hooks = [{ name: "emails", event: "post_tool_use", pattern: "pii_detection", options: { types: ["email"] } }];
    await serve({ tools: { echo: ({ text }) => text } }, { hooks });
    const client = await connected();
    expect((await client.listTools()).tools).toMatchObject([{ name: "up_echo" }]);
    const long = "word ".repeat(20_000);
    const call = async (text) => textOf(await client.callTool({ name: "up_echo", arguments: { text } }));
    expect(await Promise.all([call("to ada@example.org"), call(long)])).toEqual([expect.not.stringMatching(/@/), long]);
    expect((await scene.gatehouse.calls())[0]).toMatchObject({ tool: "up_echo", user: "agent@example.org" });
    await expect(client.callTool({ name: "up_none" })).rejects.toThrow("Unknown tool");
  });

  it("questions, logs and changes reach the client", async () => {
    const question = { message: "Sure?", requestedSchema: { type: "object", properties: {} } };
    const work = async (_input, { mcpReq }) => {
      await mcpReq.log("error", "asking");
      return (await mcpReq.send({ method: "elicitation/create", params: question })).action;
    };
    const upstream = await serve({ tools: { work }, resources: { "doc://a": () => "a" } });
    const client = new Client(INFO, { capabilities: { elicitation: {} } });
    const heard = [];
    client.fallbackNotificationHandler = async ({ method }) => void heard.push(method);
    client.setRequestHandler("elicitation/create", () => ({ action: "decline" }));
    await connect(client);

    expect(textOf(await client.callTool({ name: "up_work" }))).toBe("decline");
    await client.subscribeResource({ uri: "doc://a" });
    await expect.poll(upstream.watched).toEqual(["doc://a"]);
    await upstream.announceUpdate("doc://a");
    await expect.poll(() => heard).toContain("notifications/resources/updated");
    heard.splice(1);
    await scene.serve([]);
    await expect.poll(() => heard).toContain("notifications/tools/list_changed");
    expect(heard).toContain("notifications/message");
  });

  it.each(["cancels", "leaves"])("a call stops at the server when the client %s", async (way) => {
    const stages = [];
    const work = async (_input, { mcpReq }) => {
      stages.push("begun");
      await once(mcpReq.signal, "abort");
      stages.push("stopped");
    };
    await serve({ tools: { work } });
    const client = await connect(new Client(INFO));
    const wish = new AbortController();
    const call = client.callTool({ name: "up_work" }, { signal: wish.signal }).catch(() => "ended");
    await expect.poll(() => stages).toEqual(["begun"]);
    await (way === "cancels" ? wish.abort() : client.close());
    expect(await call).toBe("ended");
    await expect.poll(() => stages).toEqual(["begun", "stopped"]);
  });
});

async function openStream(gatehouse, key) {
  const { body } = await fetch(gatehouse.mcpUrl, { headers: { authorization: `Bearer ${key}` } });
  let text = "";
  const keep = new WritableStream({ write: (chunk) => void (text += chunk) });
  const ended = body.pipeThrough(new TextDecoderStream()).pipeTo(keep);
  await expect.poll(() => text).toContain("event: endpoint");
  return { endpoint: /data: (\S+)/.exec(text)[1], text: () => text, ended };
}

it("only its own user can post to a stream, and a message that nobody takes is refused and never run", async () => {
  const upstream = await serve({ tools: { work: () => "done" } });
  const { endpoint } = await openStream(scene.gatehouse, await scene.gatehouse.agentKey("ada@example.org"));
  const replies = await Promise.all([
    scene.gatehouse.request("POST", endpoint, CALL, { key: null }),
    scene.gatehouse.request("POST", endpoint, CALL, { key: scene.key }),
    scene.other.request("POST", endpoint, CALL, { key: scene.key }),
    scene.other.request("POST", endpoint, [CALL], { key: scene.key }),
  ]);
  expect(replies.map(({ status }) => status)).toEqual([401, 404, 404, 400]);
  expect(replies[1].text).toContain("Connect again");
  expect([upstream.calls, await scene.gatehouse.sql("SELECT id FROM mcp_letters")]).toEqual([[], []]);
});

it("a replica that stops answers the calls under way, refuses new ones, and then ends the stream", async () => {
  const gate = new EventTarget();
  const upstream = await serve({ tools: { work: () => once(gate, "open").then(() => "done") } });
  const stopping = await startGatehouse({ DATABASE_URL: scene.gatehouse.databaseUrl });
  const { endpoint, text, ended } = await openStream(stopping, scene.key);
  await scene.other.api("POST", endpoint, CALL, { key: scene.key });
  await expect.poll(() => upstream.calls).toHaveLength(1);

  const stopped = stopping.stop();
  await scene.other.api("POST", endpoint, { ...CALL, id: 8 }, { key: scene.key });
  await expect.poll(text).toMatch(/"id":8.*is closing/);
  gate.dispatchEvent(new Event("open"));
  await Promise.all([ended, stopped]);
  expect(text()).toMatch(/"id":7.*done/);
  expect(upstream.calls).toHaveLength(1);
});
