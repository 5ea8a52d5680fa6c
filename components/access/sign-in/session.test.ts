import { expect, test } from "vitest";
import { sameOriginUrl } from "./session";

const ORIGIN = "http://localhost:3000";

test("sign-in returns to a page of this site", () => {
  expect(sameOriginUrl("/settings/keys?new=1", ORIGIN)).toBe(`${ORIGIN}/settings/keys?new=1`);
});

test.each([
  null,
  "",
  "https://example.org",
  "//example.org",
  "/\\example.org",
  "javascript:alert(1)",
  `blob:${ORIGIN}/x`,
])("sign-in does not lead to %j", (wanted) => expect(sameOriginUrl(wanted, ORIGIN)).toBe(`${ORIGIN}/`));
