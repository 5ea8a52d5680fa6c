import fc from "fast-check";
import { expect, test } from "vitest";
import { RawNumber } from "@/lib/contracts/json";
import { textResult } from "@/lib/testing/engine";
import { scrubValues } from "./scrub";
import { MultiSearch } from "./text/multi-search";

test.each([
  [{ q: "find x512-44-0193y", n: 1 }, ["512-44-0193"], { q: "find x#y", n: 1 }],
  [{ a: 91250, b: [191250, 0.9125, 0.91251] }, ["91250", "9125"], { a: "#", b: [191250, 0.9125, 0.91251] }],
  [[new RawNumber("6205500000000000004")], ["6205500000000000004"], ["#"]],
  [["4111-1111-1111-1111", 4111111111111111], ["4111 1111 1111 1111"], ["#", "#"]],
  ['{"a":"{\\"b\\":91250,\\"c\\":\\"Zo\\\\u00eb\\"}"}', ["91250", "Zoë"], '{"a":"{\\"b\\":\\"#\\",\\"c\\":\\"#\\"}"}'],
  ['said "hi"\nthere and C:\\new\\table', ['said "hi"\nthere', "C:\\new\\table"], "# and #"],
  ["Ann, Annual, Joann", ["Ann"], "#, Annual, Joann"],
  ["abcdefghijkl", ["abcdefgh", "efghijkl"], "#"],
  [{ "dana@example.org": 1, name: "name" }, ["dana@example.org", "name"], { "#": 1, name: "#" }],
  [textResult("text"), ["text"], textResult("#")],
  [`\\${"u005c".repeat(40)}n`, ["secret"], "#"],
])("%j without %j", (value, sensitive, expected) => expect(scrubValues(value, sensitive, "#")).toEqual(expected));

test("values that say nothing shred nothing", () => {
  const value = { page: 0, ok: "true", note: "10 of N/A --- null" };
  expect(scrubValues(value, ["0", "10", "true", "", "N/A", "---", "null"])).toBe(value);
});

test("a placeholder is not scrubbed again", () => {
  expect(scrubValues("[REDACTED] REDACTED", ["REDACTED"])).toBe("[REDACTED] [REDACTED]");
});

test("a long value goes whole, also where its copy is cut short", () => {
  const long = Array.from({ length: 500 }, (_, index) => `w${index}`).join(" ");
  expect(scrubValues([`a ${long} b`, `a ${long.slice(0, 900)}`], [long], "#")).toEqual(["a # b", "a #"]);
});

test("fifty thousand values go in one pass", () => {
  const values = Array.from({ length: 50_000 }, (_, index) => `id-${index}-x`);
  expect(scrubValues(values.join(" "), values, "#")).toBe(values.map(() => "#").join(" "));
});

test("the search finds exactly what a naive one does", () => {
  const word = (maxLength) => fc.string({ unit: fc.constantFrom("a", "b", "\u0161"), minLength: 1, maxLength });
  fc.assert(
    fc.property(fc.uniqueArray(word(5), { maxLength: 12 }), word(60), (words, text) => {
      const found = [];
      new MultiSearch(words).search(text, (start, end) => !found.push(`${start}-${end}`));
      const expected = words.flatMap((one) =>
        [...text].flatMap((_, at) => (text.startsWith(one, at) ? [`${at}-${at + one.length}`] : [])),
      );
      expect(new MultiSearch(words).isIn(text)).toBe(expected.length > 0);
      expect(found.sort()).toEqual(expected.sort());
    }),
    { seed: 5, numRuns: 300 },
  );
});
