import { setTimeout as sleep } from "node:timers/promises";
import { describe, test } from "vitest";
import { addAutomation, runWhen, sendEvent, startRun, startTarget } from "@/lib/testing/automations";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";
import { createDatabase, runSql } from "@/lib/testing/postgres";
import { spawnGatehouse } from "@/lib/testing/process";
import { LEASE_MS } from "./queue";
import { RUNS_AT_ONCE } from "./worker";

const PATIENT = { timeout: 60_000 };
const request = (id, url, more?) => ({ id, type: "http_request", url, ...more });

/** Refuses new connections to one database and cuts those that it has. Gives the way back. */
async function cutOff(databaseUrl) {
  const name = new URL(databaseUrl).pathname.slice(1);
  const admin = (sql) => runSql(new URL("/postgres", databaseUrl).href, sql);
  await admin(`ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
  await admin(`SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '${name}'`);
  return () => admin(`ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);
}

// Three of these wait out a lease, so they do it together.
describe.concurrent("under faults", { timeout: 90_000 }, () => {
  test("after kill -9, another replica runs every event that got 200, and repeats no write", async ({
    expect,
    onTestFinished,
  }) => {
    let isKilled = false;
    const hang = () => (isKilled ? "done" : new Promise(() => undefined));
    const tools = { write: hang, read: { annotations: { readOnlyHint: true }, handler: () => hang() } };
    const [target, upstream, DATABASE_URL] = await Promise.all([
      startTarget(),
      startUpstream({ tools }),
      createDatabase(),
    ]);
    const doomed = await spawnGatehouse({ DATABASE_URL });
    onTestFinished(() => Promise.all([doomed.stop("SIGKILL"), target.stop(), upstream.close()]));
    await doomed.apply({ servers: [{ name: "crm", url: upstream.url }] });

    const callRun = (tool) =>
      startRun(doomed, [
        request("first", `${target.origin}/first`),
        { id: "call", type: "call_tool", tool, user: "bot" },
      ]);
    const [write, read] = [await callRun("crm_write"), await callRun("crm_read")];
    await expect.poll(() => upstream.calls, PATIENT).toHaveLength(2);

    // It starts only now, so that both calls are certainly the doomed replica's.
    const survivor = await spawnGatehouse({ DATABASE_URL });
    onTestFinished(() => survivor.stop("SIGKILL"));
    const wait = await startRun(doomed, [{ id: "pause", type: "wait", seconds: 5 }]);
    await runWhen(doomed, wait, ["waiting", "succeeded"]);

    const held = [];
    target.routes["/event"] = (response) => (isKilled ? response.end() : held.push(response));
    const { url } = await addAutomation(doomed, [
      request("send", `${target.origin}/event`, { body: "{{ ctx.trigger }}", timeout_ms: 120_000 }),
    ]);
    const accepted = new Map();
    let sent = 0;
    const senders = Array.from({ length: 8 }, async () => {
      for (let n = sent++, reply; (reply = await sendEvent(url, n).catch(() => undefined)); n = sent++) {
        if (reply.status === 200) accepted.set(n, reply.body.run_id);
      }
    });
    // Both replicas have their hands full, and more events are queued.
    await expect.poll(() => accepted.size > 3 * RUNS_AT_ONCE && held.length >= 2 * RUNS_AT_ONCE, PATIENT).toBe(true);
    await doomed.stop("SIGKILL");
    isKilled = true;
    for (const response of held) response.end();
    await Promise.all(senders);

    const succeeded = "SELECT FROM automation_runs WHERE id = ANY ($1) AND status = 'succeeded'";
    await expect
      .poll(() => runSql(DATABASE_URL, succeeded, [[...accepted.values()]]), { ...PATIENT, interval: 500 })
      .toHaveLength(accepted.size);
    const keysOf = (n) =>
      new Set(
        target
          .sentTo("/event")
          .filter(({ body }) => body === `${n}`)
          .map(({ headers }) => headers["idempotency-key"]),
      );
    expect([...accepted.keys()].filter((n) => keysOf(n).size !== 1)).toEqual([]);
    // The requests that died with their replica are sent again.
    const repeated = () =>
      target.sentTo("/event").length - new Set(target.sentTo("/event").map(({ body }) => body)).size;
    await expect.poll(repeated, PATIENT).toBeGreaterThanOrEqual(RUNS_AT_ONCE);

    expect((await runWhen(survivor, wait)).status).toBe("succeeded");
    expect((await runWhen(survivor, read)).steps[1]).toMatchObject({ status: "succeeded", attempts: 2 });
    expect((await runWhen(survivor, write)).steps[1]).toMatchObject({ status: "failed", outcome_unknown: true });
    expect(upstream.calls.map(({ name }) => name).sort()).toEqual(["read", "read", "write"]);
    expect(target.sentTo("/first")).toHaveLength(2);
  });

  test("a step that outlasts its lease stays with its living worker", async ({ expect, onTestFinished }) => {
    const [first, target] = await Promise.all([startGatehouse(), startTarget()]);
    const second = await startGatehouse({ DATABASE_URL: first.databaseUrl });
    onTestFinished(() => Promise.all([first.stop(), second.stop(), target.stop()]));
    target.routes["/long"] = (response) => sleep(LEASE_MS + 1000).then(() => response.end());
    const run = await runWhen(first, await startRun(first, [request("long", `${target.origin}/long`)]));
    expect([run.status, target.requests.length]).toEqual(["succeeded", 1]);
  });

  test("without Postgres, events get 503 and a step is given up before its lease ends; then all recovers", async ({
    expect,
    onTestFinished,
  }) => {
    const DATABASE_URL = await createDatabase();
    const [gatehouse, target] = await Promise.all([spawnGatehouse({ DATABASE_URL }), startTarget()]);
    onTestFinished(() => Promise.all([gatehouse.stop("SIGKILL"), target.stop()]));
    const health = async () => (await gatehouse.request("GET", "/api/health")).status;
    const open = {};
    for (const path of ["/answered", "/hanging"]) target.routes[path] = (response) => (open[path] = response);
    const answered = await startRun(gatehouse, [
      request("a", `${target.origin}/answered`),
      request("b", `${target.origin}/next`),
    ]);
    const hanging = await startRun(gatehouse, [request("a", `${target.origin}/hanging`, { timeout_ms: 120_000 })]);
    const { url, name } = await addAutomation(gatehouse);
    await expect.poll(() => target.requests, PATIENT).toHaveLength(2);

    const restore = await cutOff(DATABASE_URL);
    open["/answered"].end("kept");
    expect((await sendEvent(url, {})).status).toBe(503);
    expect(await health()).toBe(503);
    await expect.poll(() => open["/hanging"].destroyed, PATIENT).toBe(true);
    expect(target.sentTo("/next")).toEqual([]);
    delete target.routes["/hanging"];
    await restore();
    await expect.poll(health, PATIENT).toBe(200);

    const reply = await sendEvent(url, {});
    const runs = await Promise.all([answered, hanging, reply.body.run_id].map((id) => runWhen(gatehouse, id)));
    expect(runs.map(({ status }) => status)).toEqual(Array(3).fill("succeeded"));
    expect(runs[0].steps[0]).toMatchObject({ attempts: 1, output: { body: "kept" } });
    expect((await gatehouse.api("GET", `/automations/${name}/runs`)).items).toHaveLength(1);
  });

  test("a clean stop lets the step finish, and hands the rest of the run over", async ({ expect, onTestFinished }) => {
    const [first, target] = await Promise.all([startGatehouse(), startTarget()]);
    let stopped;
    target.routes["/a"] = (response) => {
      stopped = first.stop();
      setTimeout(() => response.end(), 200);
    };
    const { url } = await addAutomation(first, [
      request("a", `${target.origin}/a`),
      request("b", `${target.origin}/b`),
    ]);
    const { body } = await sendEvent(url, {});
    await expect.poll(() => target.requests.length, PATIENT).toBeGreaterThan(0);
    await stopped;
    const second = await startGatehouse({ DATABASE_URL: first.databaseUrl });
    onTestFinished(() => Promise.all([second.stop(), target.stop()]));
    expect((await runWhen(second, body.run_id)).steps).toMatchObject(
      Array(2).fill({ status: "succeeded", attempts: 1 }),
    );
    expect(target.requests.map(({ url }) => url)).toEqual(["/a", "/b"]);
  });
});
