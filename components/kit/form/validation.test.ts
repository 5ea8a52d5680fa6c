import { expect, test } from "vitest";
import { serverSchema } from "@/lib/contracts/gateway/servers";
import { fieldFor, validate } from "./validation";

test("a cleared field is left out, and a stored secret is kept", () => {
  const { data } = validate(serverSchema, {
    name: "a",
    url: "http://localhost",
    prefix: undefined,
    headers: { A: null },
  });
  expect(data).not.toHaveProperty("prefix");
  expect(data.headers).toEqual({ A: null });
});

test("issues are in plain words", () => {
  expect(validate(serverSchema, { url: "http://localhost", timeout_ms: "1,000" }).issues).toEqual([
    { path: "name", message: "Required" },
    { path: "timeout_ms", message: "Enter a number" },
  ]);
});

test("an issue goes to the most specific field that holds its path", () => {
  const fields = ["options.rules", "options.rules.1.tool", "name"];
  expect(fieldFor("options.rules.1.tool", fields)).toBe("options.rules.1.tool");
  expect(fieldFor("options.rules.10.tool", fields)).toBe("options.rules");
  expect(fieldFor("names", fields)).toBeNull();
});
