import { expect, test } from "vitest";
import { RawNumber } from "@/lib/contracts/json";
import { textResult } from "@/lib/testing/engine";
import { errorTextOf, plainOutput, resultFromOutput } from "./output";

const both = (text, structuredContent) => ({ ...textResult(text), structuredContent });
const image = { type: "image", mimeType: "image/png", data: "AAAA" };

test.each([
  [textResult("hello"), "hello"],
  [textResult("12 rows"), "12 rows"],
  [textResult("null"), null],
  [textResult('\ufeff{"id":9007199254740995}'), { id: new RawNumber("9007199254740995") }],
  [both('{ "b": 2, "a": 1 }', { a: 1, b: 2 }), { a: 1, b: 2 }],
  [both("hello", { result: "hello" }), { result: "hello" }],
  [{ content: [], structuredContent: { a: 1 } }, { a: 1 }],
])("the plain output of %j is %j", (result, output) => expect(plainOutput(result)).toEqual(output));

test.each([
  both("Dana earns 91250", { name: "Dana" }),
  { content: [image] },
  { content: [...textResult("a").content, image] },
  { content: [] },
])("%j is shown whole", (result) => expect(plainOutput(result)).toBe(result));

test.each([
  ["text", undefined, textResult("text")],
  [null, textResult("a"), textResult("null")],
  [{ a: 2 }, { ...both('{"a":1}', { a: 1 }), _meta: { a: 1 } }, both('{"a":2}', { a: 2 })],
  ["gone", both('{"a":1}', { a: 1 }), textResult("gone")],
  [{ result: "b" }, both("a", { result: "a" }), both("b", { result: "b" })],
  ["oops", { ...textResult("a"), isError: true }, { ...textResult("oops"), isError: true }],
  [{ content: [image] }, both("x", { a: 1, b: 2 }), { content: [image] }],
  [{ content: ["a"] }, undefined, textResult('{"content":["a"]}')],
  [textResult("b"), textResult(JSON.stringify(textResult("a"))), textResult(JSON.stringify(textResult("b")))],
])("%j in place of %j gives %j", (output, original, result) =>
  expect(resultFromOutput(output, original)).toEqual(result),
);

test("errorTextOf is empty unless the tool failed", () => {
  expect(errorTextOf(textResult("fine"))).toBe("");
  expect(errorTextOf({ isError: true, content: [...textResult("a").content, image, ...textResult("b").content] })).toBe(
    "a\nb",
  );
});
