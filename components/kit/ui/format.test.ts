import { expect, test } from "vitest";
import { revealHidden } from "./format";

test("invisible characters are spelled out, and JSON keeps its value", () => {
  const text = "invoice\u202efdp.exe\u200b\u{e0041} café 名前";
  const shown = revealHidden(JSON.stringify(text));
  expect(shown).toBe('"invoice\\u202efdp.exe\\u200b\\udb40\\udc41 café 名前"');
  expect(JSON.parse(shown)).toBe(text);
});
