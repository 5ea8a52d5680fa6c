import fc from "fast-check";
import { expect, test } from "vitest";
import { canonicalJson, JsonDepthError, parseJson, RawNumber, stringifyJson } from "./json";

const seeded = { seed: 20, numRuns: 300 };

test.each(["9007199254740993", "-123456789012345678901234567890", "1e999", "0.12345678901234567890123", "1e-999"])(
  "%s keeps its digits",
  (literal) => {
    const text = `{"a":[${literal}],"b":"${literal}"}`;
    expect(parseJson(text)).toEqual({ a: [new RawNumber(literal)], b: literal });
    expect(stringifyJson(parseJson(text))).toBe(text);
  },
);

test("numbers that a double holds stay numbers", () => {
  expect(parseJson("[9007199254740991,0.30000000000000004,1e21,-0.5]")).toEqual([
    9007199254740991,
    0.1 + 0.2,
    1e21,
    -0.5,
  ]);
});

test("__proto__ is an ordinary key, also beside a long number", () => {
  const text = '{"__proto__":{"admin":9007199254740993}}';
  const parsed = parseJson(text);
  expect(Object.keys(parsed)).toEqual(["__proto__"]);
  expect(parsed.admin).toBeUndefined();
  expect(stringifyJson(parsed)).toBe(text);
});

test("128 levels are read and 129 are refused, naming the limit", () => {
  const nested = (levels) => "[".repeat(levels) + "]".repeat(levels);
  expect(stringifyJson(parseJson(nested(128)))).toBe(nested(128));
  expect(() => parseJson(nested(129))).toThrow(/128 levels/);
  expect(() => parseJson("[".repeat(1_000_000))).toThrow(JsonDepthError);
  expect(parseJson(JSON.stringify("[".repeat(200)))).toHaveLength(200);
});

test("a long number is no way to make bad JSON good", () => {
  expect(() => parseJson("{9007199254740993:1}")).toThrow(SyntaxError);
  expect(() => parseJson("[09007199254740993]")).toThrow(SyntaxError);
});

test("any value with any integer beside it makes the round trip", () => {
  fc.assert(
    fc.property(fc.jsonValue(), fc.bigInt(), (value, integer) => {
      const text = `[${JSON.stringify(value)},${integer}]`;
      expect(stringifyJson(parseJson(text))).toBe(text);
    }),
    seeded,
  );
});

test("it accepts exactly what JSON.parse accepts", () => {
  const pieces = fc.constantFrom("{", "}", "[", "]", '"', "\\", ",", ":", "a", "-", "1", "e", ".", "90071992547409930");
  const accepts = (parse, text) => {
    try {
      return parse(text) !== undefined;
    } catch {
      return false;
    }
  };
  fc.assert(
    fc.property(
      fc.array(pieces, { maxLength: 8 }),
      (parts) => accepts(parseJson, parts.join("")) === accepts(JSON.parse, parts.join("")),
    ),
    { ...seeded, numRuns: 5000 },
  );
});

test("canonical JSON ignores the order of keys, and nothing else", () => {
  expect(canonicalJson(parseJson('{"b":[1,{"d":1,"c":2}],"a":9007199254740993}'))).toBe(
    '{"a":9007199254740993,"b":[1,{"c":2,"d":1}]}',
  );
});
