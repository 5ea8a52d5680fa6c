import { expect, test } from "vitest";
import { parseJson } from "@/lib/contracts/json";
import { inputProblem } from "./input-schema";

const problem = (schema, input, more) =>
  inputProblem({ inputSchema: { type: "object", properties: { a: schema }, ...more } }, parseJson(input));

test.each([
  [{ type: "integer" }, '{"a":9007199254740993}', undefined],
  [{ type: "object" }, '{"a":9007199254740993}', "a must be object"],
  [{ multipleOf: 0.01 }, '{"a":19.99}', undefined],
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

test("a schema that cannot be read leaves the check to its server", () => {
  expect(problem({ $ref: "#/nowhere" }, '{"a":1}')).toBeUndefined();
});
