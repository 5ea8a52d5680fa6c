import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { flakyLink } from "@/lib/testing/flaky-link";
import { connectClient, startUpstream, textOf } from "@/lib/testing/mcp";
import { form } from "@/lib/testing/mcp/conformance/content";
import { createDatabase, runSql } from "@/lib/testing/postgres";
import { spawnGatehouse } from "@/lib/testing/process";

vi.setConfig({ testTimeout: 90_000 });

let databaseUrl, link, upstream, a, b, key;
beforeAll(async () => {
  databaseUrl = await createDatabase();
  link = await flakyLink(databaseUrl);
  upstream = await startUpstream({
    tools: {
      read: { handler: (input) => input, annotations: { readOnlyHint: true } },
      write: (input) => input,
      held_write: () => new Promise(() => {}),
      ask: (_input, { mcpReq }) => mcpReq.send(form("Name?", { name: { type: "string" } })),
    },
  });
  [a, b] = await Promise.all([
    spawnGatehouse({ DATABASE_URL: databaseUrl }),
    spawnGatehouse({ DATABASE_URL: link.url }),
  ]);
  await a.apply({ servers: [{ name: "s", url: upstream.url }] });
  key = await a.agentKey();
  await vi.waitUntil(() => textFrom(b, "s_read", {}), 15_000);
});
afterAll(async () => {
  await Promise.all([a.stop(), b.stop(), upstream.close()]);
  link.close();
});

const textFrom = async (replica, tool, input) => (await replica.callTool(key, tool, input)).result?.content[0].text;
const GUARD = { name: "files", event: "pre_tool_use", pattern: "sensitive_file_guard" };

test.each(["legacy", "modern"])(
  "two replicas that started together serve one %s client in turn",
  async (generation) => {
    const used = [];
    const inTurn = (_url, init) => fetch([a, b][used.push(0) % 2].mcpUrl, init);
    const client = await connectClient(a.url, await a.agentKey(`${generation}@example.org`), {
      generation,
      fetch: inTurn,
    });
    expect((await client.listTools()).tools).toHaveLength(4);
    for (const n of [1, 2, 3, 4])
      expect(textOf(await client.callTool({ name: "s_write", arguments: { n } }))).toBe(`{"n":${n}}`);
    await client.close();
    expect(await b.calls({ user: `${generation}@example.org` })).toHaveLength(4);
  },
);

test("an old client's answer to a question reaches the call through the other replica", async () => {
  const answersToB = [];
  const split = (_url, init) => {
    const { result } = JSON.parse(init.body ?? "{}");
    if (result) answersToB.push(result);
    return fetch((result ? b : a).mcpUrl, init);
  };
  const client = await connectClient(a.url, key, { capabilities: { elicitation: {} }, fetch: split });
  onTestFinished(() => client.close());
  const answer = { action: "accept", content: { name: "Ada" } };
  client.setRequestHandler("elicitation/create", () => answer);
  expect(JSON.parse(textOf(await client.callTool({ name: "s_ask" })))).toEqual(answer);
  expect(answersToB).toEqual([answer]);
});

test("a change reaches the other replica, also when its notification is lost", async () => {
  await a.apply({ hooks: [GUARD] });
  await expect.poll(() => textFrom(b, "s_read", { path: ".env" })).toMatch(/^\[-32000\]/);

  const listeners =
    "FROM pg_stat_activity WHERE application_name = 'gatehouse listener' AND datname = current_database()";
  expect(await runSql(databaseUrl, `SELECT pg_terminate_backend(pid) ${listeners}`)).toHaveLength(2);
  // Behind the product's back, so that there is certainly no notification.
  await runSql(
    databaseUrl,
    "DELETE FROM resources WHERE section = 'hooks'; UPDATE installation SET config_version = config_version + 1",
  );
  await expect.poll(() => textFrom(b, "s_read", { path: ".env" })).toBe('{"path":".env"}');
  await expect.poll(() => runSql(databaseUrl, `SELECT 1 ${listeners}`)).toHaveLength(2);
});

test("with Postgres away, calls are refused and health is 503; when it returns, all works again", async () => {
  const health = async () => (await b.request("GET", "/api/health")).status;
  upstream.calls.length = 0;
  link.cut();
  expect(await health()).toBe(503);
  for (const tool of ["s_read", "s_write"])
    expect(await textFrom(b, tool, {})).toMatch(/^\[-32603\] The audit record could not be written/);
  expect(upstream.calls.filter(({ name }) => name === "write")).toEqual([]);
  expect((await b.request("GET", "/hooks")).status).toBe(503);
  expect((await b.request("POST", "/api/mcp", {}, { key: "gth_agent_made-meanwhile" })).status).toBe(503);

  await a.apply({ hooks: [GUARD] });
  link.mend();
  await expect.poll(health).toBe(200);
  await expect.poll(() => textFrom(b, "s_read", { path: ".env" })).toMatch(/^\[-32000\]/);
  expect(await textFrom(b, "s_write", {})).toBe("{}");
});

test("after kill -9 under load, every answered call has its record, and every write that was sent has one", async () => {
  const answered = [];
  upstream.calls.length = 0;
  const held = textFrom(b, "s_held_write", { tag: "held" }).catch(() => "cut off");
  await expect.poll(() => upstream.calls).toMatchObject([{ name: "held_write" }]);
  const callers = Array.from({ length: 16 }, async (_, caller) => {
    for (let turn = 0; turn < 2000; turn++) {
      const tag = `${caller}-${turn}`;
      const text = await textFrom(b, caller % 2 ? "s_write" : "s_read", { tag }).catch(() => undefined);
      if (text !== `{"tag":"${tag}"}`) return;
      if (answered.push(tag) === 200) process.kill(b.pid, "SIGKILL");
    }
  });
  await Promise.all(callers);

  const rows = await runSql(databaseUrl, "SELECT input::json->>'tag' AS tag, outcome FROM tool_calls");
  const outcomes = new Map(rows.map(({ tag, outcome }) => [tag, outcome]));
  expect([await held, outcomes.get("held")]).toEqual(["cut off", "PENDING"]);
  expect(answered.length).toBeGreaterThanOrEqual(200);
  expect(answered.filter((tag) => outcomes.get(tag) !== "ALLOWED")).toEqual([]);
  expect(upstream.calls.filter(({ name, input }) => name === "write" && !outcomes.has(input.tag))).toEqual([]);
});
