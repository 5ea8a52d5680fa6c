import { setTimeout as sleep } from "node:timers/promises";
import { request } from "undici";
import { ADMIN_KEY } from "@/lib/testing/admin-client";
import { median, medianMs, printTable, runLoad, type BenchGatehouse } from "./harness";
import { echoCalls, startGoverned } from "./mcp";

const RECORDS = Number(process.env.BENCH_RECORDS ?? 5_000_000);
const DAYS = 30;

const trace = (name: string, status: string) => `
  jsonb_build_object('name', ${name}, 'event', 'pre_tool_use', 'status', ${status}, 'shadow', false,
                     'reason', '', 'changed', '[]'::jsonb, 'duration_ms', 0.02)`;

/**
 * 30 days of calls by 2,000 users to 300 tools, both skewed, with common, middling and rare hook results. The hook
 * `retired` ran on the oldest tenth, and `paused` on all but the newest tenth.
 */
const FILL = `
  INSERT INTO tool_calls
  SELECT (lpad(to_hex((extract(epoch FROM time) * 1000)::bigint), 12, '0') || '70008' || lpad(to_hex(n), 15, '0'))::uuid, time,
         'user' || floor(2000 * random() ^ 3) || '@example.org', 'default', 'tool_' || floor(300 * random() ^ 3),
         'bench', 'READ', 'mcp', 'tools/call', NULL, NULL, NULL,
         CASE WHEN status IN ('ALLOWED', 'MUTATED') THEN status ELSE 'DENIED' END, NULL, 3.2,
         json_build_object('id', n, 'query', md5(n::text)), 'whole',
         json_build_object('content', json_build_array(json_build_object('type', 'text', 'text', repeat(md5(n::text), 6)))), 'whole',
         jsonb_build_array(${trace("hook", "status")}) || CASE WHEN is_early THEN jsonb_build_array(${trace("'paused'", "'ALLOWED'")}) ELSE '[]' END,
         ARRAY[status, status || ':' || hook] || CASE WHEN is_early THEN ARRAY['ALLOWED', 'ALLOWED:paused'] END
  FROM (
    SELECT n, now() - (1 - n / ${RECORDS}.0) * interval '${DAYS} days' AS time, n < ${RECORDS * 0.9} AS is_early,
           CASE WHEN n % 100000 = 7 THEN 'TIMEOUT' WHEN n % 211 = 0 THEN 'DENIED' WHEN n % 10 = 0 THEN 'MUTATED' ELSE 'ALLOWED' END AS status,
           CASE WHEN n < ${RECORDS / 10} THEN 'retired' ELSE 'hook ' || n % 7 END AS hook
    FROM generate_series($1::int, $2::int) AS n) AS calls`;

const COUNT = `
  INSERT INTO call_stats
  SELECT 'outcome', date_trunc('minute', time), '', '', '', outcome, count(*), 0, 0 FROM tool_calls GROUP BY 2, 6
  UNION ALL
  SELECT 'denial', date_trunc('hour', time), split_part(hook_marks[2], ':', 2), tool, '', 'DENIED', count(*), 0, 0
  FROM tool_calls WHERE outcome = 'DENIED' GROUP BY 2, 3, 4`;

const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString();

const QUERIES = [
  ...["", "tool=tool_0", "tool=tool_299", "tool=none", "user=user1999@example.org", "outcome=DENIED", "outcome=FAILED"],
  ...[
    "hook=hook 3",
    "hook=retired",
    "hook=paused",
    "hook=none",
    "status=DENIED",
    "status=TIMEOUT",
    "hook=hook 3&status=DENIED",
  ],
  ...[`since=${daysAgo(20)}&until=${daysAgo(19)}`, "user=user1999@example.org&tool=tool_299"],
  ...["hook=retired&tool=tool_299", "hook=paused&tool=tool_0", "status=MUTATED&outcome=ALLOWED"],
].map((query) => `/audit/calls?${query}`);

async function fill(gatehouse: BenchGatehouse): Promise<void> {
  // Building the indexes afterwards is several times faster than keeping them up.
  const indexes = await gatehouse.sql(
    "SELECT indexname, indexdef FROM pg_indexes WHERE tablename = 'tool_calls' AND indexname LIKE '%idx'",
  );
  for (const { indexname } of indexes) await gatehouse.sql(`DROP INDEX ${indexname}`);
  for (let from = 1; from <= RECORDS; from += 500_000)
    await gatehouse.sql(FILL, [from, Math.min(RECORDS, from + 499_999)]);
  for (const { indexdef } of indexes) await gatehouse.sql(indexdef);
  for (const statement of [COUNT, "VACUUM ANALYZE", "CHECKPOINT"]) await gatehouse.sql(statement);
}

async function exportAll(gatehouse: BenchGatehouse): Promise<number> {
  const headers = { authorization: `Bearer ${ADMIN_KEY}` };
  const { body } = await request(`${gatehouse.url}/api/v1/audit/export?format=jsonl`, { headers });
  let lines = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    for (let at = chunk.indexOf(10); at !== -1; at = chunk.indexOf(10, at + 1)) lines++;
  }
  if (lines < RECORDS) throw new Error(`Only ${lines} records were exported`);
  return lines;
}

async function expire(gatehouse: BenchGatehouse, days: number): Promise<number> {
  const cutoff = daysAgo(days);
  const [{ count }] = await gatehouse.sql("SELECT count(*)::int FROM tool_calls WHERE time < $1", [cutoff]);
  await gatehouse.apply({ settings: { audit_retention_days: days } });
  while ((await gatehouse.calls({ until: cutoff, limit: "1" })).length > 0) await sleep(1000);
  return count;
}

export async function benchAudit(): Promise<void> {
  const { gatehouse, key, stop } = await startGoverned();

  /** Runs `work` while one caller keeps calling. */
  async function beside(Work: string, work: () => Promise<number>) {
    const start = performance.now();
    const state = { isDone: false };
    const done = work().finally(() => (state.isDone = true));
    const loads = [];
    const resident = [];
    while (!state.isDone) {
      loads.push(
        await runLoad({ url: gatehouse.mcpUrl, connections: 1, seconds: 2, prepare: echoCalls("bench_echo", key) }),
      );
      resident.push(gatehouse.residentMegabytes());
    }
    return {
      Work,
      Records: await done,
      Seconds: (performance.now() - start) / 1000,
      "Calls' p50 ms": median(loads.map((load) => load.p50)),
      "Worst 2 s p99 ms": Math.max(...loads.map((load) => load.p99)),
      "Peak resident MB": Math.max(...resident),
    };
  }

  try {
    await fill(gatehouse);
    const rows = [];
    for (const path of [...QUERIES, "/overview?range=24h", "/overview?range=30d"]) {
      const read = () => gatehouse.api("GET", path);
      rows.push({
        Request: `\`${path}\``,
        "First ms": await medianMs(1, read),
        "Median of 5, ms": await medianMs(5, read),
        Records: (await read()).items?.length ?? "",
      });
    }
    printTable(`First pages over ${RECORDS.toLocaleString("en")} records`, rows);
    printTable("Long work beside one caller", [
      await beside("None", () => sleep(10_000, 0)),
      await beside("Export", () => exportAll(gatehouse)),
      await beside("Retention", () => expire(gatehouse, DAYS * 0.8)),
    ]);
  } finally {
    await stop();
  }
}
