import fc from "fast-check";
import { expect, test } from "vitest";
import { sensitiveFileGuardSchema } from "@/lib/contracts/hooks/patterns/sensitive-file-guard";
import { runPre } from "@/lib/testing/engine";
import { PathPattern } from "./path-pattern";

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 11, numRuns: 500 });
const statusOf = (path, options?) => runPre("sensitive_file_guard", { path }, options).traces[0].status;
const textOf = (letters, maxLength) => fc.string({ unit: fc.constantFrom(...letters), minLength: 1, maxLength });
const cycle = (values) => fc.array(values, { minLength: 1, maxLength: 5 }).map((all) => (at) => all[at % all.length]);

const anyFolders = fc.array(
  fc.oneof(fc.string(), fc.string({ unit: "grapheme" }), fc.constantFrom("..", "~", "C:", "a\nb")),
  {
    maxLength: 4,
  },
);
const percentEncoded = (char) => Buffer.from(char).toString("hex").replace(/../g, "%$&");

const SEPARATORS = ["/", "\\", "//", "/./"];

/** One of the ways to write a path, as a function of its names. */
const spellings = (separators = [...SEPARATORS, "\\.\\"]) =>
  fc
    .record({
      separator: cycle(fc.constantFrom(...separators)),
      start: fc.constantFrom("", "/", "./", "file:///"),
      isUpper: cycle(fc.boolean()),
      layers: fc.array(cycle(fc.boolean()), { maxLength: 3 }),
    })
    .map(({ separator, start, isUpper, layers }) => (names) => {
      const path = start + names.map((name, at) => (at > 0 ? separator(at) : "") + name).join("");
      const cased = [...path].map((char, at) => (isUpper(at) ? char.toUpperCase() : char)).join("");
      return layers.reduce(
        (text, isEncoded) =>
          [...text].map((char, at) => (char === "%" || isEncoded(at) ? percentEncoded(char) : char)).join(""),
        cased,
      );
    });
const spelled = (paths, separators?) => fc.tuple(paths, spellings(separators)).map(([names, spell]) => spell(names));

test("a name on the default list is denied wherever it lies and however it is written", () => {
  const listed = fc
    .tuple(anyFolders, fc.constantFrom(...sensitiveFileGuardSchema.parse({}).patterns), textOf("abz019_-", 6))
    .map(([folders, pattern, part]) => [...folders, ...pattern.replace(/\*|(?<=\/)$/g, part).split("/")]);
  check(spelled(listed), (path) => {
    expect(statusOf(path)).toBe("DENIED");
  });
});

test("so is a name that an admin lists, in any script", () => {
  const name = textOf("abz09 ._-+()'&%éßẞıİσςΣж給与🔑\u200d", 12).filter((text) => /^\.?[\p{L}\d]/u.test(text));
  check(anyFolders, fc.array(name, { minLength: 1, maxLength: 3 }), spellings(), (folders, names, spell) => {
    const path = spell([...folders, ...names]);
    expect(statusOf(path, { patterns: [names.join("/")] }), path).toBe("DENIED");
  });
});

test("a path of innocent names is allowed however it is written", () => {
  const nearMiss = fc.constantFrom(
    ...["env", "my.env", ".environment", "id_rsa.pub", "my.ssh", "ssh", "talk.keynote", "a.pem.txt", "config.json"],
    ...["shadow", "etc.d", "environ", "gcloud", "npmrc", "My Files", "..", "résumé.pdf"],
  );
  const names = fc.array(fc.oneof(nearMiss, textOf("abkyz019_-é給", 8)), { minLength: 1, maxLength: 6 });
  // A shell reads `\.\env` as `.env`, so that separator is not innocent.
  check(spelled(names, SEPARATORS), (path) => {
    expect(statusOf(path)).toBe("ALLOWED");
  });
});

test("a pattern matches the paths that a regular expression for it does", () => {
  const parts = fc.array(fc.constantFrom("a", "b", "ab", "a*", "*b", "*", "**"), { minLength: 1, maxLength: 4 });
  check(parts, fc.array(textOf("ab", 2), { minLength: 1, maxLength: 6 }), (pattern, names) => {
    const source = pattern.map((part) => (part === "**" ? "([^/]+/)*" : `${part.replace("*", "[^/]*")}/`)).join("");
    const expected = new RegExp(`/${source}`).test(`/${names.join("/")}/`);
    expect(new PathPattern(pattern.join("/")).matches(names, false)).toBe(expected);
  });
});
