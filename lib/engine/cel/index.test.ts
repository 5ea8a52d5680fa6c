import { expect, test } from "vitest";
import { parseJson, stringifyJson } from "@/lib/contracts/json";
import { compileFilter, filterContext } from "@/lib/engine/filter";
import { callOf } from "@/lib/testing/engine";
import { compileCondition, compileExpression, ExpressionError } from "./index";

const ctx = parseJson(`{
  "n": 550, "price": 2.5, "id": 9007199254740993, "nothing": null, "list": [10, 20], "one": 1, "word": "abc",
  "odd": { "__proto__": 1, "constructor": 2, "$typeName": "google.protobuf.BoolValue" }
}`);
const evaluate = (source, values = ctx) => compileExpression(source, { type: "map" }).evaluate(values);

test.each([
  "ctx.n == 550 && ctx.n == 550.0 && ctx.n > 549.5 && ctx.price < 3",
  "ctx.n / 100 == 5.5 && ctx.n * ctx.price == 1375 && 1 + ctx.n == 551 && ctx.n % 100 == 50",
  "ctx.n in [550, 1] && ctx.list[ctx.one] == 20 && string(ctx.n) == '550'",
  "ctx.id == 9007199254740993 && ctx.id != 9007199254740992 && ctx.id > 9007199254740992.0",
  "has(ctx.nothing) && 'nothing' in ctx && ctx.nothing == null && !has(ctx.toString)",
  "size('a😀é') == 3 && '😀😀'.size() == 2 && size('') == 0",
  "'ÀB cK'.lowerAscii() == 'Àb ck' && 'àb ſ'.upperAscii() == 'àB ſ'",
  "'a.b.c'.replace('.', '$&') == 'a$&b$&c' && 'a.b.c'.replace('.', '', 1) == 'ab.c' && 'aaa'.replace('aa', 'b') == 'ba'",
  "'a.b'.replace('.', '-', 0) == 'a.b' && 'a.b.'.replace('.', '-', -1) == 'a-b-' && 'a.b'.replace('.', '-', 9) == 'a-b'",
  "'a😀'.replace('', '_') == '_a_😀_' && 'abc'.replace('', '_', 2) == '_a_bc'",
  "ctx.odd['__proto__'] == 1 && ctx.odd.constructor == 2 && size(ctx.odd) == 3",
  `!'${"a".repeat(64)}!'.matches('^(a+)+$') && ctx.word.matches('(?i)^ABC')`,
])("%s", (source) => expect(evaluate(source)).toBe(true));

test("results come back as JSON, with long integers exact", () => {
  const source =
    "{'next': ctx.id + 1, 'odd': ctx.odd, 'big': ctx.list.filter(n, n > 10), 'at': timestamp('2026-01-01T00:00:00Z')}";
  expect(stringifyJson(evaluate(source))).toBe(
    '{"next":9007199254740994,"odd":{"__proto__":1,"constructor":2,"$typeName":"google.protobuf.BoolValue"},"big":[20],"at":"2026-01-01T00:00:00Z"}',
  );
});

test("map and filter cope with long lists, and start afresh each time", () => {
  const expression = compileExpression("ctx.list.map(n, n * 2).filter(n, n % 4 == 0)", { type: "map" });
  expect(expression.evaluate({ list: Array.from({ length: 30_000 }, (_, n) => n) })).toHaveLength(15_000);
  expect(expression.evaluate({ list: [1, 2] })).toEqual([4]);
});

test.each([
  ["ctx.missing", 'There is no field "missing"'],
  ["ctx.word > 1", "no matching overload"],
  ["double(ctx.word) > 500.0", "wrong form"],
  ["ctx.n % 0 > 1", "wrong form"],
  ["ctx.n / 0", "not a JSON value"],
])("%s fails", (source, message) => {
  expect(() => evaluate(source)).toThrow(ExpressionError);
  expect(() => evaluate(source)).toThrow(message);
});

test("a field that is not needed is never read", () => {
  const lazy = Object.defineProperty({ a: 1 }, "b", { enumerable: true, get: () => expect.unreachable() });
  expect(compileCondition("ctx.a == 1 || ctx.b", { type: "map" }).test(lazy)).toBe(true);
});

test("a filter compares email addresses without regard to case", () => {
  for (const source of ['ctx.user.id == "Dana@Example.org"', 'ctx.user.id in ["DANA@example.org"]']) {
    expect(compileFilter(source, "pre_tool_use").matches(filterContext(callOf()))).toBe(true);
  }
});

test.each(["endsWith('@Example.ORG')", "startsWith('Dana@')", "contains('@Example')"])(
  "a part of an address ignores case: ctx.user.id.%s",
  (call) => expect(compileFilter(`ctx.user.id.${call}`, "access").matches(filterContext(callOf()))).toBe(true),
);
