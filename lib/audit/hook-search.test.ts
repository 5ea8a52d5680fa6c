import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { openDatabase } from "@/lib/platform/database";
import { migrate } from "@/lib/platform/migrate";
import { createDatabase } from "@/lib/testing/postgres";
import { listCalls } from "./calls";
import { findMarked } from "./hook-search";

const MIDNIGHT = Date.parse("2026-03-29T00:00:00Z");
const [SECOND, MINUTE, DAY] = [1000, 60_000, 86_400_000];

/** On and beside the edges of each kind of period, so that many records share a time. */
const times = fc
  .tuple(
    ...[
      [0, 1, 4],
      [0, 1, 50],
      [0, 1, 2, 89],
      [-1, 0, 1, 5000],
    ].map((steps) => fc.constantFrom(...steps)),
  )
  .map(([days, quarters, tens, ms]) => MIDNIGHT + days * DAY + quarters * 15 * MINUTE + tens * 10 * SECOND + ms);
const marks = fc.constantFrom("ALLOWED:old", "ALLOWED:old", "ALLOWED:old", "DENIED:old", "ALLOWED:other");
const tools = fc.constantFrom("a", "a", "a", "b");

let database, records;

async function insert(rows) {
  await database.pool.query(
    `INSERT INTO tool_calls (id, time, user_id, project, tool, door, method, outcome, duration_ms, input_state,
                             output_state, hooks, hook_marks)
     SELECT id, to_timestamp(time / 1000), 'u', 'default', tool, 'mcp', 'tools/call', 'ALLOWED', 1, 'omitted',
            'omitted', '[]', ARRAY[split_part(mark, ':', 1), mark]
     FROM json_to_recordset($1) AS given (id uuid, time numeric, tool text, mark text)`,
    [JSON.stringify(rows)],
  );
}

beforeAll(async () => {
  database = await openDatabase(await createDatabase());
  await migrate(database.pool);
  const ids = fc.sample(fc.noBias(fc.uuid()), { seed: 1, numRuns: 40_000 });
  const old = fc.sample(fc.record({ time: times, tool: tools, mark: marks }), { seed: 2, numRuns: 30_000 });
  // More than are tried before the index is used.
  const newer = Array.from({ length: 10_000 }, (_, n) => ({
    time: MIDNIGHT + 9 * DAY + n,
    tool: "a",
    mark: "ERROR:new",
  }));
  records = [...old, ...newer]
    .map((record, index) => ({ ...record, id: ids[index] }))
    .sort((left, right) => right.time - left.time || (left.id < right.id ? 1 : -1));
  await insert(records.toReversed());
  await database.pool.query("ANALYZE tool_calls");
});
afterAll(() => database.close());

function matching({ hook, status, tool, since, until }) {
  const [from, to] = [Date.parse(since), Date.parse(until)];
  return records.filter((record) => {
    const [itsStatus, itsHook] = record.mark.split(":");
    const isInTime = !(record.time < from) && !(record.time >= to);
    return (
      isInTime &&
      (hook ?? itsHook) === itsHook &&
      (status ?? itsStatus) === itsStatus &&
      (tool ?? record.tool) === record.tool
    );
  });
}

test("the pages of a hook or a status hold exactly its newest records, in order", async () => {
  const time = times.map((ms) => new Date(ms).toISOString());
  const queries = fc.record(
    { tool: fc.constantFrom("a", "b", "none"), since: time, until: time, limit: fc.constantFrom(1, 7, 300, 1000) },
    { requiredKeys: ["limit"] },
  );
  const hooks = fc.constantFrom(
    ...[{ hook: "old" }, { hook: "other" }, { hook: "new" }, { hook: "none" }],
    ...[{ status: "DENIED" }, { hook: "old", status: "DENIED" }, { hook: "other", status: "DENIED" }],
  );
  await fc.assert(
    fc.asyncProperty(queries, hooks, async (columns, hook) => {
      const query = { ...columns, ...hook };
      const first = await listCalls(database, query);
      const second = first.next_cursor && (await listCalls(database, { ...query, cursor: first.next_cursor }));
      const expected = matching(query).slice(0, 2 * query.limit);
      expect([...first.items, ...(second?.items ?? [])].map(({ id }) => id)).toEqual(expected.map(({ id }) => id));
    }),
    { seed: 3, numRuns: 80 },
  );
});

test.each([1, 101, 1001, 7001, 16_001, 29_001])("the newest %i records of an old hook are found", async (count) => {
  const { items, next_cursor } = await listCalls(database, { hook: "old", limit: count });
  const expected = matching({ hook: "old" });
  expect(items.map(({ id }) => id)).toEqual(expected.slice(0, count).map(({ id }) => id));
  expect(next_cursor !== null).toBe(expected.length > count);
});

test("a page of a hook with many old records is found without reading them", async () => {
  const client = await database.pool.connect();
  const rowsRead = async () =>
    (
      await client.query(
        "SELECT (seq_tup_read + idx_tup_fetch)::int AS n FROM pg_stat_xact_user_tables WHERE relname = 'tool_calls'",
      )
    ).rows[0].n;
  await client.query("BEGIN");
  const before = await rowsRead();
  const ids = await findMarked(client, { query: { limit: 100 }, marks: ["ALLOWED:old", "DENIED:old"], count: 101 });
  const read = (await rowsRead()) - before;
  client.release(true);
  expect(ids).toHaveLength(101);
  expect(matching({ hook: "old" }).length).toBeGreaterThan(20_000);
  expect(read).toBeLessThan(8000);
});
