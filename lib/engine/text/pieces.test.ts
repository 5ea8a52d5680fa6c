import { expect, test } from "vitest";
import { forEachPiece } from "./pieces";

function piecesOf(text, during = () => {}) {
  const pieces = [];
  forEachPiece(text, (kind, start, end) => {
    pieces.push(`${kind} ${text.slice(start, end)}`);
    during();
  });
  return pieces;
}

test.each([
  ['Found {"a": [1.5, "b\\"", null]} today', ["prose Found ", "key a", "number 1.5", 'string b\\"', "prose  today"]],
  ['{"a":"cut', ["key a", 'prose "cut']],
  ["[2026-12-18 09:41] [192.0.2.1]", ["prose [2026-12-18 09:41] [192.0.2.1]"]],
  ['"one string"\n', ["string one string"]],
])("%j", (text, pieces) => expect(piecesOf(text)).toEqual(pieces));

test("a visitor may split another text meanwhile", () => {
  expect(piecesOf('a [100] b ["c"]', () => piecesOf('[1,"x"]'))).toEqual([
    "prose a ",
    "number 100",
    "prose  b ",
    "string c",
  ]);
});
