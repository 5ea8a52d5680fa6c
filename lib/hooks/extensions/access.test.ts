import { expect, test } from "vitest";
import { replyWith } from "@/lib/testing/extensions/hook-server";
import { USER, useScene } from "@/lib/testing/extensions/scene";
import { connectClient } from "@/lib/testing/mcp";

const scene = useScene(
  { read: { annotations: { readOnlyHint: true }, handler: () => "ok" }, write: () => "ok", ["__proto__"]: () => "ok" },
  { secrets: { CRM_KEY: "stored-key-0123456789" } },
);
const ALL = ["read", "write", "__proto__"];
const ACCESS = { event: "access" };
const listing = (...names) => ({
  crm: { tools: Object.fromEntries(names.map((name) => [name, [{ version: "1.2.3" }]])) },
});
const asked = () => scene.hookServer.requestsTo("access").map(({ body }) => body);

async function visible(key = scene.key) {
  const client = await connectClient(scene.gatehouse.url, key);
  const { tools } = await client.listTools();
  await client.close();
  return ALL.filter((name) => tools.some((tool) => tool.name === `crm_${name}`));
}

test("one request lists every tool with its requirements", async () => {
  await scene.useHooks([ACCESS]);
  expect(await visible()).toEqual(ALL);
  const plain = { version: "1.2.3", requirements: { secrets: [{ name: "CRM_KEY" }] } };
  const tools = {
    read: [{ ...plain, metadata: { behavior: { read_only: true } } }],
    write: [plain],
    ["__proto__"]: [plain],
  };
  expect(asked()).toEqual([{ user_id: USER, toolkits: { crm: { tools } } }]);
});

test.each([
  [{ only: null, deny: null }, ALL],
  [{ deny: {} }, ALL],
  [{ deny: { crm: { tools: {} } } }, ALL],
  [{ only: {} }, []],
  [{ only: { crm: {} } }, []],
  [{ only: listing("read", "unknown") }, ["read"]],
  [{ only: listing("write"), deny: listing("write") }, ["write"]],
  [{ only: { crm: { tools: { read: [], write: [{ version: "0.9" }] } } } }, ["read"]],
  [{ deny: listing("write", "__proto__") }, ["read"]],
  [{ deny: { crm: { tools: { write: [{ version: "0.9" }] } } } }, ["read", "__proto__"]],
  [{ deny: { crm: { tools: { write: true } } } }, ["read", "__proto__"]],
  [{ deny: { crm: {} } }, []],
  [{ code: "CHECK_FAILED" }, []],
])("%j leaves %j", async (reply, expected) => {
  scene.hookServer.replies.access = reply;
  await scene.useHooks([{ ...ACCESS, failure_mode: "open" }]);
  expect(await visible()).toEqual(expected);
});

test("a hidden tool is refused like an unknown one, and the audit says why", async () => {
  scene.hookServer.replies.access = { deny: listing("write") };
  await scene.useHooks([ACCESS]);
  const [hidden, unknown] = [await scene.call("write"), await scene.call("other")];
  expect(JSON.stringify(hidden.error)).toBe(JSON.stringify(unknown.error).replace("other", "write"));
  expect(hidden.trace).toMatchObject({ event: "access", status: "DENIED" });
  expect(scene.upstream.calls).toEqual([]);
});

test("a later hook is asked only about what is left, and cannot bring a tool back", async () => {
  scene.hookServer.replies.access = () =>
    asked().length === 1 ? { deny: listing("write") } : { only: listing(...ALL) };
  await scene.useHooks([ACCESS, { ...ACCESS, name: "later", priority: 200 }]);
  expect(await visible()).toEqual(["read", "__proto__"]);
  expect(Object.keys(asked()[1].toolkits.crm.tools)).not.toContain("write");
});

test("an answer is kept for its user until the configuration changes", async () => {
  const other = await scene.gatehouse.agentKey("lee@example.org");
  scene.hookServer.replies.access = ({ user_id }) => (user_id === USER ? {} : { only: {} });
  await scene.useHooks([ACCESS]);
  expect([await visible(), await visible(other), await visible()]).toEqual([ALL, [], ALL]);
  await scene.call("read");
  expect(asked()).toHaveLength(2);

  scene.hookServer.replies.access = { only: {} };
  await scene.gatehouse.api("PATCH", "/extensions/dlp", { description: "changed" });
  expect(await visible()).toEqual([]);
});

test.each([0, 1])("an answer is kept for no longer than %i s", async (cache_ttl_s) => {
  await scene.useHooks([ACCESS], { cache_ttl_s });
  expect(await visible()).toEqual(ALL);
  scene.hookServer.replies.access = { only: {} };
  await expect.poll(visible, { interval: 250 }).toEqual([]);
});

test.each([
  ["closed", replyWith(500), []],
  ["closed", { only: ["crm"] }, []],
  ["closed", [], []],
  ["open", replyWith(500), ALL],
])("a failure is not kept: %s, %j", async (failure_mode, reply, expected) => {
  scene.hookServer.replies.access = reply;
  await scene.useHooks([{ ...ACCESS, failure_mode }]);
  expect(await visible()).toEqual(expected);
  const { trace } = await scene.call("read");
  expect([trace.status, trace.failed_open ?? false]).toEqual(["ERROR", failure_mode === "open"]);
  scene.hookServer.replies.access = { only: listing("read") };
  expect(await visible()).toEqual(["read"]);
});
