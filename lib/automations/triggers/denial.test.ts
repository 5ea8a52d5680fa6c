import pg from "pg";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { auditEntry } from "@/lib/testing/audit-entry";
import { addAutomation } from "@/lib/testing/automations";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";
import { spawnGatehouse } from "@/lib/testing/process";

const DENIED = { path: ".env" };
let gatehouse, upstream, serviceKey;

beforeAll(async () => {
  [gatehouse, upstream] = await Promise.all([startGatehouse(), startUpstream({ tools: { read: () => "read" } })]);
  await gatehouse.apply({
    servers: [{ name: "ops", url: upstream.url }],
    hooks: [{ name: "Guard", pattern: "sensitive_file_guard" }],
  });
  await addAutomation(gatehouse, [], { trigger: { type: "hook_denial", max_per_minute: 2 } });
  serviceKey = await gatehouse.createKey({ kind: "service" });
});
afterAll(() => Promise.all([gatehouse.stop(), upstream.close()]));

const DOORS = {
  mcp: async (replica, user) => replica.callTool(await gatehouse.agentKey(user), "ops_read", DENIED),
  rest: (replica, user_id) =>
    replica.request("POST", "/tools/execute", { tool_name: "ops_read", user_id, input: DENIED }, { key: serviceKey }),
  hook_server(replica, user_id) {
    const tool = { toolkit: "Ops", name: "read", version: "1" };
    const question = { execution_id: user_id, tool, inputs: DENIED, context: { user_id } };
    return replica.request("POST", "/hook-server/pre", question, { key: serviceKey });
  },
};

/** The user's denials and the calls that their runs name, as of one moment. */
async function stored(user) {
  const [row] = await gatehouse.sql(
    `SELECT ARRAY(SELECT id::text FROM tool_calls WHERE user_id = $1 AND outcome = 'DENIED' ORDER BY 1) AS denials,
            ARRAY(SELECT source FROM automation_runs WHERE payload::json->>'user' = $1 ORDER BY 1) AS runs`,
    [user],
  );
  return row;
}

async function expectRuns(user, count) {
  const { denials, runs } = await stored(user);
  expect(runs).toEqual(denials);
  expect(runs).toHaveLength(count);
}

test.each(Object.keys(DOORS))("at the door %s, a denial is recorded with its run or not at all", async (door) => {
  await gatehouse.sql("ALTER TABLE automation_runs ADD CONSTRAINT broken CHECK (false) NOT VALID");
  for (let time = 0; time < 2; time++) await DOORS[door](gatehouse, door);
  await gatehouse.sql("ALTER TABLE automation_runs DROP CONSTRAINT broken");
  await expectRuns(door, 0);

  // The attempts that failed have used up none of the cap.
  await DOORS[door](gatehouse, door);
  await expectRuns(door, 1);
});

test("a record that is written again starts no second run", async () => {
  const hooks = [{ name: "Guard", event: "pre_tool_use", status: "DENIED", reason: "", changed: [], duration_ms: 0 }];
  const entry = auditEntry({ user: "twice", outcome: "DENIED", refusedBy: "Guard", hooks });
  for (let time = 0; time < 2; time++) await gatehouse.runtime.audit.finish(entry, { wasBegun: true });
  await expectRuns("twice", 1);
  expect(await gatehouse.api("POST", "/audit/verify")).toMatchObject({ ok: true });
});

test("kill -9 between the two writes keeps neither, and other calls never wait for them", async () => {
  const doomed = await spawnGatehouse({ DATABASE_URL: gatehouse.databaseUrl });
  const locker = new pg.Client(gatehouse.databaseUrl);
  onTestFinished(() => Promise.all([doomed.stop("SIGKILL"), locker.end()]));
  await DOORS.rest(doomed, "crash");

  await locker.connect();
  await locker.query("BEGIN; LOCK automation_runs IN SHARE MODE");
  const unanswered = DOORS.rest(doomed, "crash").catch(() => "no answer");
  const waiting = `SELECT FROM pg_stat_activity
    WHERE datname = current_database() AND wait_event_type = 'Lock' AND query LIKE '%INSERT INTO automation_runs%'`;
  await expect.poll(() => gatehouse.sql(waiting)).toHaveLength(1);
  const allowed = { tool_name: "ops_read", user_id: "crash", input: {} };
  expect(await doomed.api("POST", "/tools/execute", allowed, { key: serviceKey })).toMatchObject({ success: true });

  await doomed.stop("SIGKILL");
  await locker.query("COMMIT");
  expect(await unanswered).toBe("no answer");
  await expectRuns("crash", 1);
});
