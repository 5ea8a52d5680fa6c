import { Ajv2020 } from "ajv/dist/2020.js";
import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { parseJson } from "@/lib/contracts/json";
import { inputProblem, inputSchemaWarnings, uncheckedParts } from "./input-schema";

const problem = (schema, input, more) =>
  inputProblem({ inputSchema: { type: "object", properties: { a: schema }, ...more } }, parseJson(input));

test.each([
  [{ type: "integer" }, '{"a":9007199254740993}', undefined],
  [{ type: "object" }, '{"a":9007199254740993}', "a must be object"],
  [{ multipleOf: 0.01 }, '{"a":19.99}', undefined],
  [{ multipleOf: 0.01 }, '{"a":1234567.89}', undefined],
  [{ multipleOf: 0.01 }, '{"a":-0.000000000001}', "a must be multiple of 0.01"],
  [{ items: { multipleOf: 0.25 } }, '{"a":[0,-1.75,100,1e21,1e300,"x"]}', undefined],
  [{ items: { multipleOf: 2e-8 } }, '{"a":[1.2e-7,1.3e-7]}', "a.1 must be multiple of 2e-8"],
  [{ multipleOf: 500 }, '{"a":100}', "a must be multiple of 500"],
  [{ additionalProperties: { items: { multipleOf: 3 } } }, '{"a":{"b/~":[6,9007199254740993]}}', undefined],
  [{ multipleOf: 2 }, '{"a":9007199254740993}', "a must be multiple of 2"],
  [{ enum: ["x", "y"] }, '{"a":"z"}', 'a must be one of ["x","y"]'],
  [{ items: { required: ["id"] } }, '{"a":[{"id":1},{}]}', "a.1.id is required"],
  [{ additionalProperties: false }, '{"a":{"__proto__":1}}', "a.__proto__ is not a known field"],
  [{ required: ["constructor"] }, '{"a":{}}', "a.constructor is required"],
  [{ uniqueItems: true }, '{"a":[{"x":1,"y":2},{"y":2,"x":1}]}', "a must not have duplicate items"],
  [{ pattern: "^(a+)+$" }, `{"a":"${"a".repeat(50_000)}!"}`, 'a must match pattern "^(a+)+$"'],
  [{ pattern: "^(?!x)", format: "made-up" }, '{"a":"y"}', undefined],
  [{ prefixItems: [{ type: "string" }] }, '{"a":[1]}', "a.0 must be string"],
  [{ items: [{ type: "string" }] }, '{"a":[1]}', "a.0 must be string"],
])("%j", (schema, input, expected) => {
  expect(problem(schema, input)).toBe(expected && `Invalid input: ${expected}`);
});

test("references resolve in both dialects, and two tools may share an $id", () => {
  for (const $schema of ["http://json-schema.org/draft-07/schema#", "https://json-schema.org/draft/2020-12/schema"]) {
    expect(
      problem({ $ref: "#/$defs/n" }, '{"a":"1"}', { $schema, $id: "urn:x:same", $defs: { n: { type: "number" } } }),
    ).toBe("Invalid input: a must be number");
  }
});

test.each(["draft-04", "draft-07"])("in %s, what stands beside a $ref is checked too", (draft) => {
  const more = { $schema: `http://json-schema.org/${draft}/schema#`, definitions: { s: { type: "string" }, any: {} } };
  const short = { $ref: "#/definitions/s", maxLength: 2 };
  expect(problem(short, '{"a":"ok"}', more)).toBeUndefined();
  expect(problem(short, '{"a":"toolong"}', more)).toContain("more than 2 characters");
  expect(problem({ type: "integer" }, '{"a":"x"}', { ...more, $ref: "#/definitions/any" })).toContain("be integer");
});

test.each([
  [{ minimum: 0, exclusiveMinimum: true }, 1, 0],
  [{ maximum: 5, exclusiveMaximum: false }, 5, 6],
  [{ type: "string", enum: ["x"], nullable: true }, null, "y"],
  [{ allOf: [{ type: "string" }], "x-nullable": true }, null, 1],
  [{ required: true, properties: { b: { required: true }, c: { required: false } } }, { b: 1 }, { c: 1 }],
  [{ items: [{ type: "string" }], additionalItems: false }, ["x"], ["x", "y"]],
  [{ dependencies: { b: "c", d: { required: ["e"] } } }, { b: 1, c: 1 }, { d: 1 }],
  [{ type: "any", divisibleBy: 2, extends: { minimum: 0 }, disallow: "string" }, 2, "x"],
  [{ type: "object", properties: [], required: null }, {}, 1],
  [{ $ref: "#n", definitions: { n: { id: "#n", type: "number" } } }, 1, "x"],
  [{ $id: "https://x.example/a", items: { $ref: "b" }, $defs: { b: { $id: "b", type: "number" } } }, [1], ["x"]],
  [{ $ref: "#/properties/a/components/a~1b%20c", components: { "a/b c": { type: "number" } } }, 1, "x"],
  [{ type: "array", items: { $ref: "#/properties/a" } }, [[]], [[1]]],
  [{ pattern: "^a\\sb\\Z" }, "a\u00a0b", "a bZ"],
  [{ pattern: "^[\\s-_a-z]+$" }, "a-_ \u00a0", "!!"],
  [{ pattern: "^[+-\\s]+$" }, "+- ", ","],
  [{ pattern: "^[\\w-.\\s0-9]+$" }, "a-. 5", "!"],
  [{ pattern: "^[[:alpha:]\\s]+$" }, "a b", "1"],
])("reads %j for what it means", (schema, valid, invalid) => {
  expect(problem(schema, JSON.stringify({ a: valid }))).toBeUndefined();
  expect(problem(schema, JSON.stringify({ a: invalid }))).toMatch(/^Invalid input: a/);
  expect(uncheckedParts({ inputSchema: { properties: { a: schema } } })).toEqual([]);
});

const AHEAD = { pattern: "^(?!x)" };
const BROKEN = { $ref: "#/nowhere" };

test.each([
  [{ ...AHEAD, maxLength: 2 }, "y", "yyy", ["/pattern"]],
  [{ pattern: "^(?<n>a)\\k<n>$", type: "string" }, "aa", 1, ["/pattern"]],
  [{ pattern: `(${"a".repeat(500)}){1000}|b`, type: "string" }, "b", 1, ["/pattern"]],
  [{ ...BROKEN, type: "number" }, 1, "x", ["/$ref"]],
  [{ $ref: "https://x.example/s.json", type: "number" }, 1, "x", ["/$ref"]],
  [{ allOf: [{ $ref: "#/properties/a" }], type: "number" }, 1, "x", ["/allOf/0/$ref"]],
  [{ type: "file", minimum: "1", maximum: 5 }, 0, 6, ["/type", "/minimum"]],
  [{ not: { anyOf: [AHEAD, { const: "x1" }] } }, "x", "x1", ["/not/anyOf/0/pattern"]],
  [{ oneOf: [{ ...AHEAD, type: "string" }, { const: "x" }] }, "x", 1, ["/oneOf/0/pattern"]],
  [{ oneOf: [BROKEN, { minimum: 1 }, { minimum: 2 }] }, 1, 2, ["/oneOf/0/$ref"]],
  [{ if: AHEAD, then: { maxLength: 1 }, else: { maxLength: 2 } }, "xx", "xxx", ["/if/pattern"]],
  [{ contains: { ...AHEAD, type: "string" }, maxContains: 1 }, ["x", "y"], [1], ["/contains/pattern"]],
  [
    { patternProperties: { "^(?!x)": { type: "number" } }, additionalProperties: false },
    { y: 1 },
    { y: "1" },
    ["/patternProperties/^(?!x)"],
  ],
  [
    { patternProperties: { "^(?!x)": { type: "number" } }, required: ["x"] },
    { x: "1" },
    {},
    ["/patternProperties/^(?!x)"],
  ],
  [{ ...BROKEN, unevaluatedProperties: false, type: "object" }, { b: 1 }, 1, ["/$ref", "/unevaluatedProperties"]],
  [{ properties: { b: AHEAD }, unevaluatedProperties: false }, { b: "y" }, { c: 1 }, ["/properties/b/pattern"]],
])("checks the rest of %j, and names what it does not", (schema, valid, invalid, places) => {
  expect(problem(schema, JSON.stringify({ a: valid }))).toBeUndefined();
  expect(problem(schema, JSON.stringify({ a: invalid }))).toMatch(/^Invalid input: a/);
  const unchecked = uncheckedParts({ inputSchema: { properties: { a: schema } } });
  expect(unchecked.map(({ place }) => place)).toEqual(places.map((place) => `#/properties/a${place}`));
});

test("refuses nothing that a whole validator accepts, and agrees with it when all is checked", () => {
  const { schema } = fc.letrec((tie) => {
    const sub = tie("schema");
    const list = fc.array(sub, { minLength: 1, maxLength: 3 });
    const leaf = fc.constantFrom(AHEAD, { pattern: "y$" }, { type: "string" }, { required: ["x"] }, { maxLength: 1 });
    const holders = [
      { not: sub },
      { oneOf: list },
      { anyOf: list },
      { allOf: list },
      { if: sub, then: sub, else: sub },
      { contains: sub, maxContains: fc.constant(1) },
      { propertyNames: sub, items: sub },
      { patternProperties: fc.record({ "^(?!x)": sub }), additionalProperties: fc.oneof(sub, fc.constant(false)) },
      { properties: fc.record({ x: sub }), additionalProperties: sub },
    ];
    return { schema: fc.oneof({ maxDepth: 3, depthSize: "max" }, leaf, ...holders.map((each) => fc.record(each))) };
  });
  const values = [1, "x", "y", "xy", "yy", [], ["x", "y"], ["y", "y"], {}, { x: "x" }, { y: "y" }, { x: "y", y: 1 }];
  const whole = new Ajv2020({ strict: false, validateSchema: false, meta: false });
  const holds = fc.property(schema, (a) => {
    const definition = { inputSchema: JSON.parse(JSON.stringify({ properties: { a } })) };
    const isValid = whole.compile(definition.inputSchema);
    for (const input of values.map((value) => ({ a: value }))) {
      if (isValid(input)) expect(inputProblem(definition, input)).toBeUndefined();
      else if (uncheckedParts(definition).length === 0) expect(inputProblem(definition, input)).toBeDefined();
    }
  });
  fc.assert(holds, { seed: 1, numRuns: 150 });
});

test("patterns that would run too long on an input are left out for it, and the tool says so", () => {
  const properties = { a: { pattern: "a[ab]{1000}[^ab]" }, n: { type: "number" } };
  const definition = { name: "t", inputSchema: { properties } };
  expect(inputProblem(definition, { a: "ab".repeat(1_000_000), n: "1" })).toBe("Invalid input: n must be number");
  expect(inputProblem(definition, { a: "ab" })).toContain("a must match pattern");
  expect(inputSchemaWarnings([definition])).toEqual([expect.stringContaining("would run too long")]);
});

test.each(["draft-4", "draft-7", "draft-2020-12", "openapi-3.0"])("checks what zod writes for %s", (target) => {
  const tree = z.object({
    size: z.number().positive().nullable(),
    get children() {
      return z.array(tree).optional();
    },
  });
  const inputSchema = z.toJSONSchema(z.object({ name: z.string().regex(/^(?!x)/), tree }), { target });
  const check = (size) => inputProblem({ inputSchema }, { name: "y", tree: { size: null, children: [{ size }] } });
  expect(check(1)).toBeUndefined();
  expect(check(0)).toContain("tree.children.0.size must be > 0");
  expect(uncheckedParts({ inputSchema })).toEqual([
    { place: "#/properties/name/pattern", reason: "it has a lookahead" },
  ]);
});
