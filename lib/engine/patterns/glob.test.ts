import fc from "fast-check";
import { expect, test } from "vitest";
import { compileGlob } from "./glob";

function reference(pattern, text) {
  if (pattern === "") return text === "";
  if (pattern[0] !== "*") return pattern[0] === text[0] && reference(pattern.slice(1), text.slice(1));
  return reference(pattern.slice(1), text) || (text !== "" && reference(pattern, text.slice(1)));
}

// Few letters, so that the parts of a pattern often overlap in the text.
const textOf = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });

test("a glob agrees with one that tries every split", () => {
  const agrees = (pattern, text) => {
    expect(compileGlob(pattern)(text)).toBe(reference(pattern, text));
  };
  fc.assert(fc.property(textOf("aab***.?"), textOf("aaaabb.*\n"), agrees), { seed: 11, numRuns: 3000 });
});
