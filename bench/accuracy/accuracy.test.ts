import { describe, expect, test } from "vitest";
import { piiDetectionSchema } from "@/lib/contracts/hooks/patterns/pii-detection";
import { typeOfLabel } from "./label-types";
import { parseLabelledSet } from "./labelled-set";
import { scoreSamples } from "./score";

const line = (text: string, ...spans: [start: number, end: number, label: string, text?: string][]) =>
  JSON.stringify({ text, entities: spans.map(([start, end, label, text]) => ({ start, end, label, text })) });
const MAIL = line("🙂 to é@shop.de", [5, 14, "EMAIL", "é@shop.de"]);

describe("a labelled set", () => {
  test.each([
    ["UTF-8", Buffer.from(MAIL), 1],
    ["a byte-order mark, CRLF and blank lines", Buffer.from(`\ufeff\r\n \r\n${MAIL}\r\n\r\n`), 3],
    ["UTF-16", Buffer.from(`\ufeff${MAIL}\n`, "utf16le"), 1],
    ["big-endian UTF-16 without a mark", Buffer.from(MAIL, "utf16le").swap16(), 1],
  ])("is read from %s, with offsets in code points", (_, bytes, line) => {
    expect(parseLabelledSet(bytes)).toEqual([
      { line, text: "🙂 to é@shop.de", spans: [{ start: 6, end: 15, label: "EMAIL" }] },
    ]);
  });

  test.each([
    [Buffer.from("\n"), "holds no texts"],
    [Buffer.from(`${MAIL}\n{"text":`), "line 2: expected one JSON object"],
    [Buffer.from('{"text": "a"}'), "line 1: entities"],
    [Buffer.from(line("abc", [1, 4, "NAME"])), "line 1: entities.0 (1 to 4) is no part of a text of 3"],
    [Buffer.from(line("🙂 Ann.", [3, 6, "NAME", "Ann"])), 'covers "nn.", not "Ann"'],
    [Buffer.from(`\n${line("café")}`, "latin1"), "line 2 is not valid UTF-8"],
  ])("is refused with the cause: %#", (bytes, message) => {
    expect(() => parseLabelledSet(bytes)).toThrow(message);
  });
});

test.each([
  ["GIVENNAME2", "person_name"],
  ["B-PER", "person_name"],
  ["street_address", "street_address"],
  ["IPV6", "ip_address"],
  ["IBAN_CODE", "iban"],
  ["USERNAME", undefined],
])("the label %s stands for %s", (label, type) => {
  expect(typeOfLabel(label)).toBe(type);
});

test("a score counts hits, misses, false alarms and labels without a type", () => {
  const lines = [MAIL, line("jo at shop", [0, 10, "EMAIL"]), line("Oslo al@shop.de", [0, 4, "CITY"])];
  const { types, untyped, mistakes } = scoreSamples(
    parseLabelledSet(Buffer.from(lines.join("\n"))),
    piiDetectionSchema.parse({ types: ["email"] }),
  );
  expect(types.find(({ type }) => type === "email")).toMatchObject({
    found: { spans: 2, matched: 1, characters: 15, matchedCharacters: 7 },
    labelled: { spans: 2, matched: 1, characters: 15, matchedCharacters: 7 },
  });
  expect([...untyped]).toEqual([["CITY", 1]]);
  expect(mistakes.map(({ kind, sample }) => [kind, sample.line])).toEqual([
    ["missed", 2],
    ["false alarm", 3],
  ]);
});
