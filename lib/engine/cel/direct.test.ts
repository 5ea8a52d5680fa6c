import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson } from "@/lib/contracts/json";
import { compileDirect } from "./direct";
import { compileCondition, compileExpression, ExpressionError, SharedContext } from "./index";
import { parseSyntax } from "./syntax";

const direct = (source, context) => compileDirect(parseSyntax(source).root)(context);

function library(source, ctx) {
  try {
    return compileExpression(source, { type: "map" }).evaluate(ctx);
  } catch (error) {
    if (error instanceof ExpressionError) return error;
    throw error;
  }
}

const ctx = parseJson(`{
  "text": "Ab 😀", "n": 550, "zero": -0, "half": 0.5, "yes": true, "nothing": null, "id": 9007199254740993,
  "near": 9007199254740992.0, "to": ["a@x.org", "b@y.org"], "mixed": [1, "1", null, [1], 9007199254740993], "none": [],
  "rows": [{ "k": 1, "tags": ["a"] }, { "tags": ["b", "a"] }], "odd": { "__proto__": 1, "k": null, "a": "b" }
}`);

test.each([
  ["has(ctx.text) && has(ctx.nothing) && !has(ctx.missing) && !has(ctx.toString)", true],
  ["has(ctx.missing) && ctx.missing > 5", false],
  ["ctx.yes || ctx.missing > 5", true],
  ["ctx.n == 550 && ctx.n != '550' && ctx.n >= 550.0 && ctx.half < 1 && ctx.zero == 0", true],
  ["ctx.text.startsWith('A') && ctx.text.endsWith('😀') && ctx.text.contains(' ') && ctx.text.matches('(?i)^a')", true],
  ["ctx.text.lowerAscii() == 'ab 😀' && size(ctx.text) == 4 && ctx.to.size() == 2 && ctx.n / 100 == 5.5", true],
  ["ctx.n in [1, 550] && 'k' in ctx.odd && !('constructor' in ctx.odd) && ctx.odd['__proto__'] == 1", true],
  ["ctx.to.exists(a, a.endsWith('y.org')) && ctx.none.all(a, false) && ctx.odd.exists_one(k, k == 'a')", true],
  ["ctx.rows.all(r, r.tags.exists(t, t == 'a') && r.tags[0] != 'c')", true],
  ["ctx.to.exists(a, a.lowerAscii() == 'b@y.org') && ctx.rows.exists(ctx, !has(ctx.k))", true],
  ["(ctx.yes ? ctx.n : ctx.missing) > 600", false],
])("decides %s", (source, expected) => {
  expect(direct(source, new SharedContext(ctx))).toBe(expected);
  expect(library(source, ctx)).toBe(expected);
});

test.each([
  "ctx.missing == 1",
  "!(ctx.missing == 1)",
  "has(ctx.missing.deeper)",
  "ctx.text > 1",
  "ctx.n.startsWith('5')",
  "ctx.yes && ctx.n",
  "ctx.to[2] == 'a'",
  "ctx.to[0.5] == 'a' && false",
  "ctx.to[-1] == 'a'",
  "ctx.rows.all(r, r.k == 1)",
  "ctx.text.matches(ctx.to[0] + '(')",
  "ctx.zero / ctx.zero > 1",
])("what fails in CEL still fails: %s", (source) => {
  expect(() => compileCondition(source, { type: "map" }).test(ctx)).toThrow(ExpressionError);
});

const paths = [...Object.keys(ctx), "missing", "odd.k", "odd.a", "odd.missing", "rows[0].k", "rows[1].tags", "to[0]"];
const literals = ["1", "0", "550", "-1", "0.5", "550.0", "0.0", "-0.0", "1u", "9007199254740993", "null", "true"];
const texts = ["''", "'1'", "'a'", "'k'", "'Ab 😀'", "'a@x.org'", "'.org'", "b'a'"];

/** `variables` are those of the loops around it. */
function conditions(depth, variables) {
  const atom = fc.oneof(
    { weight: 3, arbitrary: fc.constantFrom(...paths.map((path) => `ctx.${path}`)) },
    fc.constantFrom(...literals),
    fc.constantFrom(...texts),
    ...variables.map((name) => ({ weight: 3, arbitrary: fc.constantFrom(name, name, `${name}.k`, `${name}.tags`) })),
  );
  const fill = (forms, ...parts) =>
    fc.tuple(fc.constantFrom(...forms), ...parts).map(([form, ...given]) => form.replace(/#(\d)/g, (_, n) => given[n]));
  const derived = ["size(#0)", "(#0).size()", "(#0).lowerAscii()", "string(#0)", "int(#0)", "(#0 + #1)", "(#0 / #1)"];
  const value = fc.oneof(atom, atom, fill([...derived, "[#0, #1]", "(#0)[#1]", "(ctx.yes ? #0 : #1)"], atom, atom));
  const comparisons = ["==", "==", "!=", "<", "<=", ">", ">=", "in", "in"].map((operator) => `#0 ${operator} #1`);
  const methods = ["startsWith", "endsWith", "contains", "matches"].map((method) => `(#0).${method}(#1)`);
  const number = fc.constantFrom("ctx.n", "ctx.zero", "ctx.half", "ctx.id", "ctx.near", ...literals, ...variables);
  const text = fc.constantFrom("ctx.text", "ctx.to[0]", "ctx.text.lowerAscii()", ...texts, ...variables);
  const leaf = fc.oneof(
    fill([...comparisons, ...methods, "has((#0).k)", "#0"], value, value),
    fill(comparisons, number, number),
    fill([...methods, "#0 == #1", "#0 in [#1]", "#0 in ctx.odd", "#0 in ctx.mixed"], text, text),
  );
  if (depth === 0) return leaf;

  const inner = conditions(depth - 1, variables);
  const name = depth === 2 ? "x" : "y";
  const range = fc.constantFrom("ctx.to", "ctx.mixed", "ctx.rows", "ctx.none", "ctx.odd", "ctx.n", ...variables);
  const loops = ["exists", "all", "exists_one"].map((macro) => `#0.${macro}(${name}, #1)`);
  return fc.oneof(
    leaf,
    fill(["(#0) && (#1)", "(#0) || (#1)", "!(#0)", "(#0) ? (#1) : (#2)", "(#0) == (#1)"], inner, inner, inner),
    fill(loops, range, conditions(depth - 1, [...variables, name])),
  );
}

test("whatever it decides, the library decides the same, also when conditions share a context", () => {
  const context = new SharedContext(ctx);
  const decided = { true: 0, false: 0, undefined: 0 };
  for (const source of fc.sample(conditions(2, []), { seed: 19, numRuns: 4000 })) {
    try {
      compileCondition(source, { type: "map" });
    } catch {
      continue;
    }
    const answer = direct(source, context);
    decided[answer]++;
    if (answer !== undefined) expect(library(source, ctx), source).toBe(answer);
  }
  expect(Math.min(...Object.values(decided))).toBeGreaterThan(400);
});
