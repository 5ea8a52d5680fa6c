import { afterAll, beforeAll, expect, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";
import { deleteExpiredHits, takeHits } from "./counter";

let one, two, upstream;
beforeAll(async () => {
  upstream = await startUpstream({ tools: { ping: () => "pong" } });
  one = await startGatehouse();
  two = await startGatehouse({ DATABASE_URL: one.databaseUrl });
});
afterAll(() => Promise.all([one.stop(), two.stop(), upstream.close()]));

async function limitTo(name, options, more = {}) {
  await one.apply({
    servers: [{ name: "s", url: upstream.url }],
    hooks: [{ name, pattern: "rate_limit", options, ...more }],
  });
  const keys = [await one.agentKey("a"), await one.agentKey("b")];
  await two.runtime.config.refresh();
  await two.runtime.upstreams.settled();
  return keys;
}
const ping = async (replica, key) => (await replica.callTool(key, "s_ping")).result.content[0].text;
const take = async (bucket, max_calls, wanted) =>
  (await takeHits(one.runtime.database.pool, [{ bucket, max_calls, window_ms: 3_600_000, wanted }]))[0];
const age = (bucket, minutes) =>
  one.sql(
    "UPDATE rate_limit_hits SET time = time - $2 * interval '1 minute', expires_at = expires_at - $2 * interval '1 minute' WHERE bucket = $1",
    [bucket, minutes],
  );

test("a burst across two replicas gets exactly the limit, for each user", async () => {
  const keys = await limitTo("Burst", { max_calls: 17, window_s: 3600 });
  for (const key of keys) {
    const answers = await Promise.all(Array.from({ length: 60 }, (_, index) => ping(index % 2 ? one : two, key)));
    expect(answers.filter((text) => text === "pong")).toHaveLength(17);
    expect(answers.find((text) => text !== "pong")).toMatch(/^\[-32001\] .* Retry after 3[56]\d\d seconds$/);
  }
  expect(upstream.calls).toHaveLength(34);
});

test("many connections at once are granted exactly the limit", async () => {
  const grants = await Promise.all(Array.from({ length: 40 }, () => take("race", 50, 3)));
  expect(grants.reduce((sum, { granted }) => sum + granted, 0)).toBe(50);
});

test("the window slides: each hit frees its place when it leaves, and refusals use none", async () => {
  await take("slide", 5, 2);
  await age("slide", 40);
  const full = await take("slide", 5, 9);
  expect(full.granted).toBe(3);
  expect(full.retry_after_ms / 60_000).toBeCloseTo(20, 0);

  await age("slide", 21);
  expect((await take("slide", 5, 9)).granted).toBe(2);
  expect((await take("slide", 3, 1)).granted).toBe(0);
  expect((await take("slide", 7, 9)).granted).toBe(2);
});

test("only expired hits are swept", async () => {
  await take("sweep", 3, 2);
  await age("sweep", 61);
  await take("sweep", 3, 1);
  await deleteExpiredHits(one.runtime.database.pool, new AbortController().signal);
  expect(await one.runtime.database.prisma.rateLimitHit.count({ where: { bucket: "sweep" } })).toBe(1);
  expect((await take("sweep", 3, 9)).granted).toBe(2);
});

test("a dry run looks at the limit without using it", async () => {
  const [key] = await limitTo("Dry", { max_calls: 1, window_s: 3600 });
  const dryRun = async () => (await one.api("POST", "/playground/dry-run", { tool: "s_ping", user: "a" })).outcome;
  expect([await dryRun(), await dryRun(), await ping(one, key), await dryRun()]).toEqual([
    "ALLOWED",
    "ALLOWED",
    "pong",
    "DENIED",
  ]);
});

test("a shadow limit records what it would deny", async () => {
  const [key] = await limitTo("Shadow", { max_calls: 1, window_s: 3600 }, { mode: "shadow" });
  expect([await ping(one, key), await ping(one, key)]).toEqual(["pong", "pong"]);
  expect(await one.calls({ hook: "Shadow", status: "DENIED" })).toHaveLength(1);
});
