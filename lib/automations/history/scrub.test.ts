import { expect, test } from "vitest";
import { scrub } from "./scrub";

test.each(["first b&c", "first%20b%26c", "first+b%26c", "first b&#38;c"])("a value is known as %s", (spelling) => {
  expect(scrub(`v=${spelling};`, ["first b&c"])).toBe("v=[REDACTED];");
});
