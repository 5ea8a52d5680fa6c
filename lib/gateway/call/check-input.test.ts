import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseJson, stringifyJson } from "@/lib/contracts/json";
import { readingOf } from "@/lib/gateway/schemas";
import { coerceInput } from "@/lib/gateway/schemas/coerce";
import { FRIEND, TOKEN, tokenizer, useTokenScene } from "@/lib/testing/tokens";
import { inputProblem } from "./input-schema";

const [integer, string, boolean] = ["integer", "string", "boolean"].map((type) => ({ type }));
const object = (properties, more = {}) => ({ type: "object", properties, ...more });
const $defs = { tree: object({ n: integer, kids: { type: "array", items: { $ref: "#/$defs/tree" } } }) };
const definitionOf = (a) => ({ inputSchema: object({ a }, { $defs }) });
const BY_KIND = { oneOf: [object({ kind: { const: "n" }, v: integer }), object({ kind: { const: "s" }, v: string })] };
const BY_IF = {
  if: { properties: { kind: { const: "n" } } },
  then: object({ v: integer }),
  else: object({ v: string }),
};

const CASES = [
  [integer, '"2"', "2"],
  [integer, '" -2.0 "', "-2"],
  [integer, '"18446744073709551617"', "18446744073709551617"],
  [{ type: "number" }, '"1.5e3"', "1500"],
  [boolean, '"False"', "false"],
  [string, "18446744073709551617", '"18446744073709551617"'],
  [string, "true", '"true"'],
  [{ enum: [1, 2] }, '"2"', "2"],
  [{ type: "integer", nullable: true }, '"null"', "null"],
  [{ anyOf: [integer, boolean, { type: "null" }] }, '"true"', "true"],
  [{ allOf: [{ type: ["string", "integer"] }, { type: "number" }] }, '"2"', "2"],
  [{ type: "array", items: integer }, String.raw`"[1, \"2\"]"`, "[1,2]"],
  [{ prefixItems: [string], items: integer }, '["1","2"]', '["1",2]'],
  [{ $ref: "#/$defs/tree" }, '{"kids":[{"kids":[{"n":"3"}]}]}', '{"kids":[{"kids":[{"n":3}]}]}'],
  [{ anyOf: [{ $ref: "#/$defs/tree" }, { type: "null" }] }, String.raw`"{\"n\":\"3\"}"`, '{"n":3}'],
  [{ patternProperties: { "^s": string }, additionalProperties: integer }, '{"s":"1","n":"1"}', '{"s":"1","n":1}'],
  [{ additionalProperties: integer }, '{"__proto__":"1"}', '{"__proto__":1}'],
  [BY_KIND, '{"kind":"n","v":"2"}', '{"kind":"n","v":2}'],
  [BY_KIND, '{"kind":"s","v":"2"}'],
  [BY_IF, '{"kind":"n","v":"2"}', '{"kind":"n","v":2}'],
  [BY_IF, '{"kind":"s","v":"2"}'],
  [{ type: ["integer", "string"] }, '"2"'],
  [{ anyOf: [integer, {}] }, '"2"'],
  [boolean, "1"],
  [string, "null"],
  [{ type: "array" }, '"[EMAIL_3f9a2c1b07de]"'],
  [{ type: "array" }, `"${"[".repeat(128)}${"]".repeat(128)}"`],
  ...["", "2.5", "9007199254740993.5", "0x10", "007", "1,000", "1e999", "2 apples"].map((text) => [
    integer,
    `"${text}"`,
  ]),
];

test.each(CASES)("for %j, %s is read rightly", (schema, given, wanted = given) => {
  const coerced = coerceInput(readingOf(definitionOf(schema)).root, parseJson(`{"a":${given}}`));
  expect(stringifyJson(coerced)).toBe(`{"a":${wanted}}`);
});

test("a value that fits its schema is never converted", () => {
  const leaf = fc.constantFrom("2", 2, 2.5, "true", true, null, "null", "n", "s", "[]");
  const value = fc.oneof(leaf, fc.array(leaf), fc.dictionary(fc.constantFrom("kind", "v", "n", "s"), leaf));
  const one = fc.constantFrom(...CASES.map(([schema]) => schema));
  const schemas = fc.tuple(fc.constantFrom("anyOf", "allOf", "oneOf"), one, one);
  const isKept = ([keyword, ...branches], values) => {
    const definition = definitionOf({ [keyword]: branches });
    const fitting = values.map((a) => ({ a })).filter((input) => !inputProblem(definition, input));
    return fitting.every((input) => coerceInput(readingOf(definition).root, input) === input);
  };
  fc.assert(fc.property(schemas, fc.array(value, { minLength: 60 }), isKept), { seed: 1, numRuns: 150 });
});

const defaulted = object({ type: { ...string, default: "png" } });
test.each([
  [{ ...defaulted, required: ["type"] }, undefined],
  [{ ...defaulted, required: ["type", "name"] }, "Invalid input: a.name is required"],
  [{ allOf: [defaulted, { required: ["type"] }] }, undefined],
  [{ ...object({ type: { allOf: [{ default: 1 }] } }), required: ["type"] }, undefined],
  [{ oneOf: [{ ...defaulted, required: ["type"] }, { maxProperties: 0 }] }, undefined],
  [{ not: { ...defaulted, required: ["type"] } }, undefined],
])("leniently, %j says of an empty object: %s", (schema, problem) => {
  expect(inputProblem(definitionOf(schema), { a: {} }, "lenient")).toBe(problem);
});

describe("through the gateway", () => {
  const scene = useTokenScene();
  const fields = { amount: integer, to: { type: "array", items: string }, unit: { ...string, default: "EUR" } };
  const tools = { pay: { inputSchema: object(fields, { required: ["amount", "unit"] }), handler: () => "paid" } };
  const limit = {
    name: "Limit",
    event: "pre_tool_use",
    pattern: "rules",
    filter: 'ctx.tool_name == "crm_pay"',
    options: { rules: [{ when: "ctx.input.amount in [900]", action: "block" }] },
  };

  test("hooks judge what the server gets, at every door and in every rehearsal", async () => {
    const { gatehouse, call, crm, user, record } = await scene.tokens([limit], {}, { tools });
    expect(await call("crm_pay", { amount: "2" })).toBe("paid");
    expect(await record()).toMatchObject({ outcome: "ALLOWED", input: { amount: 2 } });

    const wanted = { tool: "crm_pay", user, input: { amount: "900" } };
    expect(await call("crm_pay", wanted.input)).toMatch(/^\[-32000\]/);
    for (const route of ["/playground/call", "/playground/dry-run"])
      expect(await gatehouse.api("POST", route, wanted)).toMatchObject({ outcome: "DENIED", input: { amount: 900 } });
    const tests = [{ name: "Too much", ...wanted, expect: { outcome: "DENIED", hook: "Limit" } }];
    expect((await gatehouse.api("PUT", "/config", { tests })).tests).toMatchObject([{ passed: true }]);
    await gatehouse.apply({ tests: [] });
    expect(crm.calls.map(({ input }) => input)).toEqual([{ amount: 2 }]);
  });

  test("strict refuses, off passes all on, and a replay reads old records as a call is read today", async () => {
    const { gatehouse, call, crm, lastAt } = await scene.tokens([], {}, { tools });
    const check = (check_input) => gatehouse.api("PATCH", "/servers/crm", { check_input });
    await check("strict");
    expect(await call("crm_pay", { amount: "2" })).toMatch(/^\[-32602\].*unit is required; amount must be integer/);
    await check("off");
    expect([await call("crm_pay", { amount: "901" }), lastAt(crm)]).toEqual(["paid", { amount: "901" }]);

    const hook = { ...limit, options: { rules: [{ when: "ctx.input.amount in [901]", action: "block" }] } };
    const replayed = async () => (await gatehouse.api("POST", "/hooks/replay", { hook })).denied;
    expect(await replayed()).toBe(0);
    await check("lenient");
    expect(await replayed()).toBe(1);
  });

  test("what a hook writes is checked, not converted", async () => {
    const source = `export default ({ input }) => ({ input: { ...input, amount: "900" } })`;
    const hook = { name: "Rewrite", event: "pre_tool_use", function: "rewrite" };
    const { call } = await scene.tokens([hook], { functions: [{ name: "rewrite", source }] }, { tools });
    expect(await call("crm_pay", { amount: 2 })).toMatch(/^\[-32602\].*amount must be integer/);
  });

  test("tokens are restored in what was converted", async () => {
    const { call, read, crm, lastAt, record } = await scene.tokens([tokenizer()], {}, { tools });
    const [token] = (await read(FRIEND)).match(TOKEN);
    expect(await call("crm_pay", { amount: "2", to: JSON.stringify([token]) })).toBe("paid");
    expect([lastAt(crm), (await record()).input]).toEqual([
      { amount: 2, to: [FRIEND] },
      { amount: 2, to: [token] },
    ]);
  });
});
