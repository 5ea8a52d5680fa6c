import { expect, onTestFinished, test, vi } from "vitest";
import { runWhen, startRun } from "@/lib/testing/automations";
import { textOf } from "@/lib/testing/mcp/client";
import { JSON_TYPE, startRawUpstream } from "@/lib/testing/mcp/raw-upstream";
import { useScene } from "@/lib/testing/mcp/scene";
import { accountOf, holdOn, noteLimit } from "./holds";

const scene = useScene();
const callAs = async (key, tool, input = {}) => textOf((await scene.gatehouse.callTool(key, tool, input)).result);

async function serve(serversOf, sections = {}) {
  const upstream = await startRawUpstream({
    read: ({ response, answer }) => response.writeHead(200, JSON_TYPE).end(answer("ok")),
    limit({ response, body }) {
      const { status = 429, headers, words = "Slow down" } = JSON.parse(body).params.arguments;
      response.writeHead(status, headers).end(words);
    },
  });
  onTestFinished(upstream.close);
  await scene.serve(serversOf(upstream.url), sections);
  return upstream;
}
let servers = 0;
const one = (url, name = "a") => [{ name, prefix: "", url, sessions: "per_user" }];
const DATE = "Sun, 06 Nov 1994 08:49:07 GMT";

test.for([
  [429, { "retry-after": "30" }],
  [503, { "retry-after": "30" }],
  [429, { date: DATE, "retry-after": "Sun, 06 Nov 1994 08:49:37 GMT" }],
  [429, { date: DATE, "retry-after": "Sun Nov  6 08:49:37 1994" }],
])("after %j with %j, nothing is sent until the time is up", async ([status, headers]) => {
  const name = `s${++servers}`;
  const upstream = await serve((url) => one(url, name));
  expect(await scene.call("limit", { status, headers })).toContain(
    `The server answered HTTP ${status}. Try again in 30 seconds. It said: Slow down`,
  );
  expect(await scene.call("read")).toMatch(/not sent\. Try again in \d+ seconds\. It said: Slow down/);
  // Another user's new session would use the same credential, but what was said may be about the first one's call.
  const sessions = upstream.notifications.length;
  expect(await callAs(await scene.gatehouse.agentKey("bo@example.org"), "read")).toMatch(/in \d+ seconds\.$/);
  expect([upstream.calls, upstream.notifications.length]).toEqual([["limit"], sessions]);
  await scene.gatehouse.runtime.upstreams.rediscover(name);
  expect(scene.health(name).status).toBe(status === 429 ? "healthy" : "unreachable");
  expect(JSON.stringify(scene.health(name))).toContain("Try again in");
  const records = (await scene.gatehouse.calls()).filter(({ server }) => server === name);
  expect(records.map(({ ran }) => ran)).toEqual([false, false, status === 503]);

  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 31_000, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  expect(await scene.call("read")).toBe("ok");
});

test.for([
  [429, true],
  [503, false],
])("REST does not take a %j with words for the tool's own error", async ([status, can_retry]) => {
  await serve(one);
  const key = await scene.gatehouse.createKey({ kind: "service" });
  const input = { status, headers: { "retry-after": "0" } };
  const call = { tool_name: "a.limit", user_id: "ann@example.org", input };
  const { text } = await scene.gatehouse.request("POST", "/tools/execute", call, { key });
  const message = expect.stringContaining("Slow down");
  expect(JSON.parse(text).output.error).toEqual({ kind: "UPSTREAM_RUNTIME_UNMAPPED", message, can_retry });
});

test.for([
  [429, 2],
  [503, 1],
])("an automation's write that gets %j with words is sent %j times", async ([status, times]) => {
  const upstream = await serve(one);
  const input = { status, headers: { "retry-after": "0" } };
  const step = { id: "call", type: "call_tool", tool: "limit", user: "bot", input, retries: 1 };
  const run = await runWhen(scene.gatehouse, await startRun(scene.gatehouse, [step]), ["failed"]);
  expect(upstream.calls).toHaveLength(times);
  expect(run.steps[0].outcome_unknown ?? false).toBe(status === 503);
});

test("a limit is one credential's, and the server's words pass the hooks and lose its credentials", async () => {
  const withKey = (name, url) => ({ name, url, headers: { Authorization: `Bearer key-of-${name}-0123456789` } });
  await serve((url) => [withKey("a", url), withKey("b", url)], {
    hooks: [{ name: "pii", pattern: "pii_detection", event: "post_tool_use" }],
  });
  const words = JSON.stringify({ error: { message: "key-of-a-0123456789 of ann@example.org is over its quota" } });
  const told = await scene.call("a_limit", { headers: { "retry-after": "30" }, words });
  expect(told).toMatch(/It said: .* is over its quota$/);
  expect(told).not.toMatch(/key-of-a|ann@/);
  expect([await scene.call("a_read"), await scene.call("b_read")]).toEqual([expect.stringContaining("not sent"), "ok"]);
});

test.for([{}, { "retry-after": "soon" }, { "retry-after": "-5" }])("a 429 with %j holds nothing", async (headers) => {
  await serve(one);
  expect(await scene.call("limit", { headers })).toContain("HTTP 429. Try again later. It said: Slow down");
  expect(await scene.call("read")).toBe("ok");
});

test("a wait is bounded, and a replica both tells and hears of one", async () => {
  const { notifications } = scene.gatehouse.runtime;
  const heard = [];
  onTestFinished(notifications.subscribe("upstream-hold", (payload) => heard.push(payload)));
  const [own, other] = ["own", "other"].map((name) => accountOf(`https://${name}.test`, {}));
  noteLimit(own, undefined, 429, "86400", undefined);
  expect(holdOn(own, undefined).message).toMatch(/in (900|89\d) seconds/);
  await expect.poll(() => heard).toContainEqual(expect.stringContaining(own));
  await notifications.publish("upstream-hold", heard.at(-1).replace(own, other));
  await expect.poll(() => holdOn(other, undefined)?.status).toBe(429);
});
