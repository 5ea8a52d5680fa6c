import { expect, test } from "vitest";
import { parseJson, stringifyJson } from "@/lib/contracts/json";
import { runPre } from "@/lib/testing/engine";

const cap = (json) => runPre("query_scope_limit", parseJson(json), { max: 50 });

test.each([
  ['{"limit":9000,"q":"x"}', '{"limit":50,"q":"x"}'],
  ['{"limit":50.5}', '{"limit":50}'],
  ['{"limit":-1}', '{"limit":50}'],
  ['{"limit":1e400,"id":9007199254740995}', '{"limit":50,"id":9007199254740995}'],
  ['{"paging":{"pageSize":500},"all":[{"MAX-RESULTS":51}]}', '{"paging":{"pageSize":50},"all":[{"MAX-RESULTS":50}]}'],
  ['{"count":[9000,3]}', '{"count":[50,3]}'],
  ['{"__proto__":{"limit":9000}}', '{"__proto__":{"limit":50}}'],
  ...[
    "9000",
    "-1",
    " 9000 ",
    "+9000",
    "0009000",
    "1e9",
    "0x400",
    "9,000",
    "9_000",
    "Infinity",
    "inf",
    "９０００",
    "9000 rows",
    "9".repeat(400),
  ].map((text) => [`{"limit":"${text}"}`, '{"limit":"50"}']),
])("%s becomes %s", (input, forwarded) => expect(stringifyJson(cap(input).input)).toBe(forwarded));

test.each([
  '{"limit":7}',
  '{"limit":50}',
  '{"limit":"007"}',
  '{"limit":0}',
  '{"limit":null}',
  '{"limit":"all"}',
  '{"credit_limit":9000}',
  '{"count":{"above":9000}}',
])("%s stays", (input) => expect(cap(input)).toMatchObject({ input: JSON.parse(input), mutated: false }));

test("the trace names the path, and the old number is not secret", () => {
  expect(cap('{"a/b":{"limit":9000}}')).toMatchObject({
    traces: [{ status: "MUTATED", changed: ["/a~1b/limit"] }],
    sensitive: [],
  });
});
