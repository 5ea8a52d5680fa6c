import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson } from "@/lib/contracts/json";
import { compileCondition, compileExpression, SharedContext, Sieve } from "./index";

const SHAPE = { type: "map" };

function siftOf(sources, positions = sources.map((_, position) => position)) {
  const sift = new Sieve(sources.map((source) => compileCondition(source, SHAPE).needs)).siftFor(positions);
  return (ctx) => sift?.(new SharedContext(ctx)) ?? [];
}

/** Whether it is ruled out when enough conditions test the same values. */
const isRuledOut = (source, ctx) => siftOf(Array(8).fill(source))(ctx)[0] === 1;

test.each([
  ["has(ctx.a)", { b: 1 }, { a: null }],
  ["'a' in ctx.v", { v: ["b", 1] }, { v: ["b", "a"] }],
  ["'__proto__' in ctx.v", { v: {} }, parseJson('{"v": {"__proto__": 1}}')],
  ["ctx.v == 'prod'", { v: "test" }, { v: "prod" }],
  ["ctx.v in ['prod', 'live']", { v: "test" }, { v: "live" }],
  ["ctx.v.lowerAscii().contains('secret')", { v: "public" }, { v: "SECRET" }],
  ["ctx.v.endsWith('é.pem') || ctx.v.startsWith('/etc')", { v: "a.txt" }, { v: "clé.pem" }],
  ["ctx.v.matches('(?i)mask +it')", { v: "mark it" }, { v: "MAſ\u212A it" }],
  ["ctx.v.matches('^abc?d')", { v: "acd" }, { v: "abd" }],
  ["has(ctx.v) && ctx.v > 500", { v: 499 }, { v: 501 }],
  ["has(ctx.v) && ctx.v <= -1.5", {}, { v: -1.5 }],
  ["size(ctx.v) == 2", { v: "abc" }, { v: "a😀" }],
])("%s", (source, other, matching) => {
  expect(isRuledOut(source, other)).toBe(true);
  expect(compileCondition(source, SHAPE).test(matching)).toBe(true);
  expect(isRuledOut(source, matching)).toBe(false);
});

test.each([
  ["ctx.v == 'prod'", {}],
  ["ctx.v.contains('prod')", { v: 5 }],
  ["ctx.v > 500", { v: "600" }],
  ["ctx.v > 500", parseJson('{"v": 9007199254740993}')],
  ["has(ctx.v.a)", {}],
  ["'a' in ctx.v", { v: "a" }],
  ["!ctx.v.contains('prod')", { v: "test" }],
  ["ctx.v == 'prod' || ctx.v != 'live'", { v: "test" }],
  ["ctx.v.matches('prod|test')", { v: "test" }],
  ["ctx.v.contains('prod')", { v: `${"x".repeat(70_000)}prod` }],
  ["ctx.v.contains('aa') || ctx.v.contains('prod')", { v: `${"a".repeat(100)}prod` }],
])("what may match or fail is not ruled out: %s", (source, ctx) => expect(isRuledOut(source, ctx)).toBe(false));

test("it computes nothing costly that a condition would not have reached", () => {
  expect(isRuledOut("ctx.v.replace('a', ctx.w).contains('prod')", { v: "a", w: "b" })).toBe(false);
  let reads = 0;
  const ctx = Object.defineProperty({ env: "test" }, "output", { enumerable: true, get: () => void reads++ });
  expect(isRuledOut("ctx.env == 'prod' && ctx.output.kind == 'row'", ctx)).toBe(true);
  expect(reads).toBe(0);
});

const word = fc.string({ unit: fc.constantFrom(..."aabsSk ſΣ😀"), maxLength: 4 });
const quoted = word.map((text) => `'${text}'`);
const number = fc.constantFrom("0", "1", "2", "-1", "1.5", "-0.0", "9007199254740993");
const regex = fc
  .tuple(
    fc.constantFrom("", "", "(?i)", "^", "(?i)\\\\b"),
    word,
    fc.constantFrom("", "b?", "a*", "s{0}", "|b", "$"),
    word,
  )
  .map((parts) => `'${parts.join("")}'`);
const fill = (forms, ...parts) =>
  fc.tuple(fc.constantFrom(...forms), ...parts).map(([form, ...given]) => form.replace(/#(\d)/g, (_, n) => given[n]));
const text = fc.constantFrom("ctx.text", "ctx.any", "ctx.text.lowerAscii()");
const leaf = fc.oneof(
  fill(["#0.contains(#1)", "#0.startsWith(#1)", "#0.endsWith(#1)", "#0 == #1", "#0 in [#1, #2]"], text, quoted, quoted),
  fill(["#0.matches(#1)"], text, regex),
  fill(
    ["==", "!=", "<", "<=", ">", ">="].map((operator) => `#0 ${operator} #1`),
    fc.constantFrom("ctx.n", "ctx.any", "size(ctx.text)"),
    number,
  ),
  fill(
    ["has(ctx.any)", "has(ctx.any.a)", "has(ctx.map.a)", "#0 in ctx.map", "#0 in ctx.list", "#0 in ctx.any"],
    quoted,
  ),
);
const joined = (part) => fc.oneof(part, fill(["(#0 && #1)", "(#0 || #1)", "!(#0)"], part, part));
const numbers = fc.constantFrom(0, -0, 1, 1.5, 2, -1, -7, 2 ** 53, parseJson("9007199254740993"));
const contexts = fc.record(
  {
    text: fc.array(word, { maxLength: 3 }).map((words) => words.join("")),
    n: numbers,
    map: fc.dictionary(word, fc.constant(null), { maxKeys: 4 }),
    list: fc.array(fc.oneof(word, numbers), { maxLength: 4 }),
    any: fc.oneof(word, numbers, fc.constantFrom(null, true, ["a"], { a: 1 })),
  },
  { requiredKeys: ["text", "n", "map", "list"] },
);

test("whatever it rules out, the library finds false", () => {
  const sources = fc.sample(joined(joined(leaf)), { seed: 4, numRuns: 600 });
  const expressions = sources.map((source) => compileExpression(source, SHAPE));
  const positions = sources.flatMap((_, position) => (position % 5 ? [position] : []));
  const sift = siftOf(sources, positions);
  let count = 0;
  for (const ctx of fc.sample(contexts, { seed: 5, numRuns: 150 })) {
    const ruledOut = sift(ctx);
    for (const position of positions.filter((each) => ruledOut[each])) {
      count++;
      if (expressions[position].evaluate(ctx) !== false) expect.fail(`${sources[position]} on ${JSON.stringify(ctx)}`);
    }
  }
  expect(count).toBeGreaterThan(10_000);
});
