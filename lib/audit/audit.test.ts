import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { parseJson, stringifyJson } from "@/lib/contracts/json";
import { auditEntry } from "@/lib/testing/audit-entry";
import { startGatehouse } from "@/lib/testing/gatehouse";

let gatehouse;
beforeAll(async () => void (gatehouse = await startGatehouse()));
afterAll(() => gatehouse.stop());
beforeEach(async () => {
  await gatehouse.runtime.audit.flushCounts();
  await gatehouse.sql("TRUNCATE tool_calls, call_stats");
});

const ran = (name, status) => ({
  name,
  status,
  event: "pre_tool_use",
  shadow: false,
  reason: "",
  changed: [],
  duration_ms: 0,
});

async function record(fields) {
  const entry = auditEntry(fields);
  await gatehouse.runtime.audit.finish(entry);
  return entry.id;
}
const stored = async (fields) => gatehouse.api("GET", `/audit/calls/${await record(fields)}`);

test("each filter narrows, and hook with status means that hook's status", async () => {
  await record({
    tool: "one",
    time: Date.parse("2026-01-01T00:00:00Z"),
    hooks: [ran("x", "ALLOWED"), ran("y", "DENIED")],
    outcome: "DENIED",
  });
  await record({
    tool: "two",
    time: Date.parse("2026-01-02T00:00:00Z"),
    hooks: [ran("x", "DENIED")],
    user: "b@example.org",
  });
  await record({ tool: "%", time: Date.parse("2026-01-03T00:00:00Z") });
  const tools = async (filter) => (await gatehouse.calls(filter)).map((call) => call.tool).join();
  expect(await tools({})).toBe("%,two,one");
  expect(await tools({ tool: "%" })).toBe("%");
  expect(await tools({ user: "B@Example.org" })).toBe("two");
  expect(await tools({ outcome: "DENIED" })).toBe("one");
  expect(await tools({ hook: "x" })).toBe("two,one");
  expect(await tools({ status: "ALLOWED" })).toBe("one");
  expect(await tools({ hook: "x", status: "DENIED" })).toBe("two");
  expect(await tools({ since: "2026-01-02T01:00:00+01:00", until: "2026-01-03T00:00:00Z" })).toBe("two");
  for (const query of ["outcome=denied", "since=yesterday", "usr=a", "tool=%00"]) {
    expect((await gatehouse.request("GET", `/audit/calls?${query}`)).status, query).toBe(400);
  }
});

test("paging and export give each record once, though they share one millisecond and more arrive", async () => {
  const time = Date.now() - 1000;
  const ids = (await Promise.all(Array.from({ length: 450 }, () => record({ time })))).reverse();
  const exported = (await gatehouse.request("GET", "/audit/export?format=jsonl")).text.trimEnd().split("\n");
  expect(exported.map((line) => JSON.parse(line).id)).toEqual(ids);

  const paged = [];
  for (let cursor = ""; cursor !== null; await record({})) {
    const page = await gatehouse.api("GET", `/audit/calls?limit=200&cursor=${cursor}`);
    paged.push(...page.items.map((call) => call.id));
    cursor = page.next_cursor;
  }
  expect(paged).toEqual(ids);
});

test("NUL, lone surrogates, long integers and __proto__ are stored as they were, in one batch", async () => {
  const text = '{"nul":"a\\u0000b","half":"\\ud83d","id":9007199254740993,"__proto__":{"x":1}}';
  const odd = {
    input: parseJson(text),
    tool: "t\0\ud83d".repeat(3000),
    reason: "\0",
    hooks: [{ ...ran('a"{,}\\', "DENIED"), reason: "\0\ud83d" }],
  };
  const [call] = await Promise.all([stored(odd), stored({})]);
  expect(stringifyJson(call.input)).toBe(text);
  expect(await gatehouse.calls({ hook: 'a"{,}\\' })).toHaveLength(1);
});

test("a payload past 64 KiB is cut and marked, after it is scrubbed", async () => {
  const input = { text: `${"é".repeat(32_759)} 512-44-0193 ${"x".repeat(100)}` };
  const call = await stored({ input, sensitive: ["512-44-0193"] });
  expect(call).toMatchObject({ input_state: "cut", output_state: "whole" });
  expect(Buffer.byteLength(call.input)).toBe(65_536);
  expect(call.input).not.toContain("512");
});

test("with payloads off, a record keeps all else", async () => {
  await gatehouse.apply({ settings: { audit_payloads: false } });
  const call = await stored({ input: { a: 1 }, hooks: [ran("x", "ALLOWED")] });
  await gatehouse.apply({ settings: { audit_payloads: true } });
  expect(call).toMatchObject({ input: null, output: null, input_state: "omitted", hooks: [{ name: "x" }] });
});

test("no CSV cell can become a formula", async () => {
  await record({ tool: "=1+1", user: " @SUM(A1)", reason: 'x";=cmd|"\n-2', project: "\t+1" });
  const { text, headers } = await gatehouse.request("GET", "/audit/export?format=csv");
  expect(headers.get("content-type")).toContain("text/csv");
  expect(text).toMatch(/^id,time,user,project,tool,/);
  expect(text).toContain(`"' @SUM(A1)","'\t+1","'=1+1"`);
  expect(text).toContain('"x"";=cmd|""\n-2"');
});

test("the overview counts by outcome and ranks denials", async () => {
  const denial = (refusedBy, ran = false) => record({ outcome: "DENIED", refusedBy, ran });
  await Promise.all([
    record({}),
    denial("x"),
    denial("y"),
    denial("y", true),
    record({ time: Date.now() - 2 * 3_600_000 }),
  ]);
  const hour = await gatehouse.api("GET", "/overview?range=1h");
  expect(hour.totals).toEqual({ ALLOWED: 1, MUTATED: 0, DENIED: 3, FAILED: 0, PENDING: 0 });
  expect(hour.series.reduce((sum, point) => sum + point.counts.DENIED, 0)).toBe(3);
  expect(hour.top_denials).toEqual([
    { hook: "y", tool: "t", count: 2, withheld: 1 },
    { hook: "x", tool: "t", count: 1, withheld: 0 },
  ]);
  expect(hour.withheld).toBe(1);
  expect((await gatehouse.api("GET", "/overview")).totals.ALLOWED).toBe(2);
});
