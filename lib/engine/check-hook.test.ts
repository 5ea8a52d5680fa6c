import { expect, test } from "vitest";
import { hookOf, toolOf } from "@/lib/testing/engine";
import { checkFilter, checkHook, serversNamedBy } from "./check-hook";

test.each([
  ['ctx.tool_name == "a" &&', "Syntax error", 21],
  ['ctx.tool_nmae == "a"', 'Unknown field "tool_nmae"', 4],
  ['ctx["nope"] == "a"', 'Unknown field "nope"', 4],
  ["has(ctx.nope)", 'Unknown field "nope"', 0],
  ['ctx.user.email == "a"', 'Unknown field "email"', 9],
  ["ctx.constructor == 1", 'Unknown field "constructor"', 4],
  ['tool_name == "a"', 'Unknown variable "tool_name"', 0],
  ['ctx.tool_name.beginsWith("a")', 'Unknown function "beginsWith"', 14],
  ["ctx.tool_name.startsWith(1)", '"startsWith" cannot be applied', 14],
  ["has(ctx.output.a)", "only after the call", 8],
  ['ctx.tool_name.matches("(a")', "regular expression", 22],
  ['ctx.classification == "write"', 'never "write"', 22],
  ['ctx.classification in ["READ", "DELETE"]', 'never "DELETE"', 31],
  ['ctx.user.groups == "admins"', "never equal", 16],
  ["ctx.user.groups.exists(g, g.nope)", 'no field "nope"', 28],
  ["ctx.tool_name", "Expected a boolean", 4],
  ["size(ctx.input) + 1", "Expected a boolean", 16],
  ["ctx.input.a + 1", "Expected a boolean", 12],
  ['true && "yes"', "Expected a boolean", 8],
  [`${"(".repeat(2000)}true${")".repeat(2000)}`, "nested too deeply", 0],
])("refuses %s", (filter, message, offset) => {
  expect(checkFilter(filter, "pre_tool_use", []).error).toEqual({ message: expect.stringContaining(message), offset });
});

test.each([
  "",
  "ctx.input.force",
  'ctx.output.rows.exists(row, row.tags.map(tag, tag.lowerAscii()).exists_one(tag, tag == "x"))',
  '"admins" in ctx.user.groups || ctx.user.attributes["team"] != null',
  'type(ctx.output) == string && ctx.output.matches("(?i)secret")',
  'timestamp(ctx.input.at) > timestamp("2026-01-01T00:00:00Z") ? true : ctx.input.list[0] % 2 == 1',
])("accepts %s", (filter) => expect(checkFilter(filter, "post_tool_use", []).error).toBeNull());

test("shows which tools a filter matches", () => {
  const tools = ["a", "b", "c"].map((name) => toolOf({ name }));
  const filter = 'ctx.tool_name == "a" || !(ctx.tool_name != "b" || ctx.input.n > 1)';
  expect(checkFilter(filter, "pre_tool_use", tools).tools).toEqual([
    { name: "a", match: "always" },
    { name: "b", match: "depends" },
  ]);
});

const rule = (rule, event = "pre_tool_use") => ({
  pattern: "rules",
  event,
  options: { rules: [{ action: "deny", ...rule }] },
});
const custom = (pattern) => ({
  pattern: "pii_detection",
  event: "pre_tool_use",
  options: { custom_patterns: [{ name: "n", pattern }] },
});

test.each([
  [{ pattern: "rate_limit", filter: "ctx.nope" }, "filter", "(at position 5)"],
  [{ pattern: "rate_limit", filter: "true &&\n ctx.nope" }, "filter", "(at line 2, column 6)"],
  [rule({ when: "has(ctx.input.a)" }, "access"), "options.rules.0.when", "does not exist at access"],
  [rule({ tool: "~(" }), "options.rules.0.tool", "regular expression"],
  ...["=x", "to contains", "n>=5", "a != b", "a==b", "n > 5", "to startswith x"].map((input_match) => [
    rule({ input_match }),
    "options.rules.0.input_match",
    "key=value",
  ]),
  [custom("(?=a)b"), "options.custom_patterns.0.pattern", "regular expression"],
  [custom("\\d*"), "options.custom_patterns.0.pattern", "empty text"],
  [
    { pattern: "experiment", options: { variants: [{ name: "a", weight: 1 }], exclude: ["~["] } },
    "options.exclude.0",
    "regular expression",
  ],
])("checkHook refuses %j", (hook, path, message) => {
  expect(checkHook(hookOf(hook))).toEqual([{ path, message: expect.stringContaining(message) }]);
});

test("serversNamedBy lists routing targets", () => {
  const variants = [
    { name: "a", weight: 1 },
    { name: "b", weight: 1, server: "next" },
  ];
  expect(serversNamedBy(hookOf({ pattern: "experiment", options: { variants } }))).toEqual([
    { path: "options.variants.1.server", server: "next" },
  ]);
  expect(serversNamedBy(hookOf(rule({ action: "allow", override: { server: "eu" } })))).toEqual([
    { path: "options.rules.0.override.server", server: "eu" },
  ]);
});
