import { celFunc, celMethod, CelScalar } from "@bufbuild/cel";

// The library's own take a caller's text apart character by character, and its `replace` is quadratic.

const { INT, STRING } = CelScalar;

function countCharacters(text: string): bigint {
  const pairs = /[\ud800-\udbff][\udc00-\udfff]/g;
  let count = text.length;
  while (pairs.test(text)) count--;
  return BigInt(count);
}

/** A negative limit is none. */
function replace(this: string, old: string, replacement: string, limit = -1n): string {
  const parts = old === "" ? ["", ...this, ""] : this.split(old);
  const untouched = limit < 0 ? [] : parts.splice(Number(limit) + 1);
  return [parts.join(replacement), ...untouched].join(old);
}

export const textFunctions = [
  celFunc("size", [STRING], INT, countCharacters),
  celMethod("size", STRING, [], INT, function () {
    return countCharacters(this);
  }),
  celMethod("lowerAscii", STRING, [], STRING, function () {
    return this.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  }),
  celMethod("upperAscii", STRING, [], STRING, function () {
    return this.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
  }),
  celMethod("replace", STRING, [STRING, STRING], STRING, replace),
  celMethod("replace", STRING, [STRING, STRING, INT], STRING, replace),
];
