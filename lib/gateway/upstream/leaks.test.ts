import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, it, onTestFinished } from "vitest";
import { textOf } from "@/lib/testing/mcp";
import { form } from "@/lib/testing/mcp/conformance/content";
import { startRawUpstream } from "@/lib/testing/mcp/raw-upstream";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene();
setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

it.for(["legacy", "modern"])("keeps nothing of a %s client's calls, however they end", async (generation) => {
  const event = (message) => `data: ${JSON.stringify({ jsonrpc: "2.0", ...message })}\n\n`;
  const canceller = new AbortController();
  const tools = {
    fine: ({ response, answer }) => response.end(answer("fine")),
    hangs: () => {},
    resets: ({ response }) => response.socket.resetAndDestroy(),
    garbles: ({ stream }) => stream().write("data: {\n\n"),
    lingers: ({ stream, answer }) => stream().write(`data: ${answer("early")}\n\n`),
    asks: ({ stream }) => stream().write(event({ id: 1, ...form("Sure?", {}) })),
    abandoned: () => canceller.abort(),
  };
  const upstream = await startRawUpstream(tools);
  onTestFinished(upstream.close);
  await scene.serve([{ name: "raw", prefix: "", url: upstream.url, timeout_ms: 1000 }]);

  // All that is held for a call leads to its relay.
  const { gateway } = scene.gatehouse.runtime;
  const relays = [];
  const { call } = gateway;
  gateway.call = (request) => relays.push(new WeakRef(request.relay)) && call.call(gateway, request);
  onTestFinished(() => void delete gateway.call);

  const client = await scene.client({ generation, capabilities: { elicitation: {} } });
  client.setRequestHandler("elicitation/create", () => ({ action: "decline" }));
  const calls = Object.keys(tools).map((name) =>
    client.callTool({ name }, name === "abandoned" ? { signal: canceller.signal } : {}),
  );
  const answers = await Promise.all(calls.map((each) => each.then(textOf, () => "left")));
  expect(answers.map((text) => text.split(" ")[0])).toEqual([
    "fine",
    "[-32003]",
    "[-32603]",
    "[-32603]",
    "early",
    "[-32003]",
    "left",
  ]);
  expect(relays).toHaveLength(7);

  await expect
    .poll(() => (collectGarbage(), relays.filter((relay) => relay.deref()).length), { interval: 250 })
    .toBe(0);
  await expect.poll(() => upstream.unfinished.size).toBe(0);
});
