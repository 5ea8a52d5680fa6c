import { expect, test } from "vitest";
import { parseJson, stringifyJson } from "@/lib/contracts/json";
import { runPre, toolOf } from "@/lib/testing/engine";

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

const WRITER = { metadata: { behavior: { read_only: false } } };
const describing = (description, field = {}) => ({
  definition: { description, inputSchema: { properties: { count: field, limit: field } } },
});
const callTool = (upstreamName, input, facts = {}) =>
  runPre("query_scope_limit", input, {}, { tool: toolOf({ upstreamName, classification: "WRITE", ...facts }) });

test.each([
  ...[
    "list_issues",
    "issues.list",
    "searchOrders",
    "get_update_history",
    "order_history",
    "post_search",
    "echo",
  ].flatMap((tool) => [
    [tool, { owner: "a", limit: 700 }],
    [tool, { owner: "a", count: 700 }],
  ]),
  ["list_events", { action: "delete", limit: 700 }],
  ["search_logs", { method: "POST", limit: 700 }],
  ["list_change_sets", { limit: 700 }],
  ["list_pods", { limit: 700 }, { ...WRITER, classification: "DESTRUCTIVE" }],
  ["update_feed", { limit: 700 }, { classification: "READ" }],
  ["payroll", { limit: 700 }, { classification: "SENSITIVE" }],
  ["execute_sql", { sql: "call report()", limit: 700 }, WRITER],
  ["issues", { action: "list", limit: 700 }, WRITER],
  ["issues", { pageSize: 700 }, WRITER],
  ["tickets", { count: 700 }, { ...WRITER, ...describing("Lists the tickets") }],
  ["parts", { sku: "a", count: 700 }, describing("", { description: "How many to return" })],
  ["request", { method: "GET", url: "/a", query: { limit: 700 } }],
  ["request", { method: "POST", url: "/a/search?x=1", body: { limit: 700 } }],
  ["graphql", { query: "query A($limit: Int) { a(first: $limit) { id } }", variables: { limit: 700 } }, WRITER],
  ["graphql", { query: "query A($count: Int) { a(first: $count) { id } }", variables: { count: 700 } }],
  ["find", { filter: { where: { a: 1 }, skip: 0, limit: 700 } }],
  ["find", { "page[limit]": 700 }],
])("caps the read %s %j", (tool, input, facts) =>
  expect(JSON.stringify(callTool(tool, input, facts).input)).toBe(JSON.stringify(input).replace("700", "100")),
);

test.each([
  ...["create_order", "set_quota", "updateCard", "list_create", "order_parts", "find_and_replace", "stock.adjust"].map(
    (tool) => [tool, { id: 1, limit: 700, count: -3, page_size: 700 }, "the call writes"],
  ),
  ["fetch", { method: "POST", url: "/cards", body: { limit: 700 } }, "the call writes"],
  ["cards", { action: "update", limit: 700 }, "the call writes"],
  ["request", { method: "PUT", url: "/a", body: { limit: 700 } }, "the call writes"],
  ["graphql", { query: "mutation($limit: Int) { a(b: $limit) }", variables: { limit: 700 } }, "the call writes"],
  ["quota", { limit: 700 }, "the call writes", describing("Sets a team's quota")],
  ["quota", { limit: 700 }, "the tool is marked as one that writes", WRITER],
  ["echo", { sku: "a", count: 700 }, "it reads as a quantity"],
  ["echo", { id: "a", count: -3 }, "it reads as a quantity"],
  ["echo", { body: { limit: 700 } }, "it is part of a body that may be stored"],
  ["echo", { documents: [{ limit: 700 }] }, "it is part of a record"],
  ["find", { where: { any: [{ limit: 700 }] } }, "it is part of a filter"],
  ["find", { "filter[count]": 700 }, "it is part of a filter"],
  ["find", { query: { count: 700 } }, "it counts something other than results"],
  [
    "graphql",
    { query: "query A($count: Int) { a(where: {stock: {eq: $count}}) { id } }", variables: { count: 700 } },
    "it is part of a filter",
  ],
  [
    "get_quote",
    { count: 700 },
    "the tool describes it as a quantity",
    describing("", { description: "Units to order" }),
  ],
  ...["768Mi", "250 ms", "2026-05-01"].map((limit) => ["find", { limit }, "it is not a plain count"]),
])("leaves %s %j, and says that %s", (tool, input, reason, facts) =>
  expect(callTool(tool, input, facts)).toMatchObject({
    input,
    traces: [{ status: "ALLOWED", reason: expect.stringContaining(`as it is: ${reason}`) }],
  }),
);

test("caps the page of a search and leaves what it looks for", () => {
  expect(callTool("find", { filter: { count: 700 }, limit: 700 })).toMatchObject({
    input: { filter: { count: 700 }, limit: 100 },
    traces: [{ changed: ["/limit"], reason: 'Capped at 100. Left "count" as it is: it is part of a filter' }],
  });
});

test("a unit does not get a value past the cap where the tool asks for a number", () => {
  expect(callTool("find", { limit: "700Mi" }, describing("", { type: "integer" })).input).toEqual({ limit: "100" });
});

test.each([
  ...["edit_history", "post_replies", "issue_events", "list_delete_markers", "create_export", "generate_report"].map(
    (tool) => [tool, { id: 1, limit: 700 }],
  ),
  ["web_search", { query: "mutation testing", count: 700 }],
  ["papers", { query: "mutations in yeast", limit: 700 }],
  ["search_logs", { query: "DELETE FROM carts", limit: 700 }],
  ["audit_entries", { action: "delete", limit: 700 }],
  ["vector_store", { query: "refunds", limit: 700 }],
  ["send_request", { method: "GET", params: { limit: 700 } }],
  ["submit_query", { sql: "select 1", limit: 700 }],
  ["receive_messages", { queue: "jobs", count: 700 }],
  ["payments", { currency: "eur", limit: 700 }, WRITER],
  ["post_replies", { count: 700 }, describing("Returns the replies to a post")],
  ["api", { params: { limit: 700 } }, describing("Send a request to the API")],
  ["list_jobs", { filter: { where: { a: 1 }, limit: 700 } }],
])("caps %s %j, although it has a word of writing or of a filter", (tool, input, facts) =>
  expect(JSON.stringify(callTool(tool, input, facts).input)).toBe(JSON.stringify(input).replace("700", "100")),
);

test.each([
  ["list_add_item", { name: "nails", count: 700 }],
  ["list_add_items", { count: 700 }],
  ["issue_card", { holder: "a", limit: 700 }],
  ["issue_coupons", { count: 700 }],
  ["store_settings", { limit: 700 }],
  ["submit_request", { count: 700 }],
  ["receive_stock", { count: 700 }],
  ["delete_history", { limit: 700 }],
  ["run_workers", { count: 700 }, describing("Launches a group of workers")],
  ["get_freight_quote", { sku: "a", count: 700 }, { classification: "READ" }],
  ["query", { sql: "select * from bins where held > :count", params: { count: 700 } }],
])("leaves the amount in %s %j", (tool, input, facts) => expect(callTool(tool, input, facts).input).toEqual(input));

test("a limit that a tool declares only within its filter is the size of the read", () => {
  const limit = { type: "integer" };
  const filter = { properties: { limit } };
  const forwarded = (properties) =>
    callTool("list_jobs", { filter: { limit: 700 } }, { definition: { inputSchema: { properties } } }).input;
  expect(forwarded({ filter })).toEqual({ filter: { limit: 100 } });
  expect(forwarded({ filter, limit })).toEqual({ filter: { limit: 700 } });
});
