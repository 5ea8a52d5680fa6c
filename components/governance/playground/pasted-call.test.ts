import { expect, test } from "vitest";
import { readPastedCall } from "./pasted-call";

test.each([
  '{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"read","arguments":{"path":".env"}}}',
  '{"name":"read","arguments":"{\\"path\\":\\".env\\"}"}',
  '{"type":"tool_use","name":"read","input":{"path":".env"}}',
  '\ufeff{"tool":"read","input":{"path":".env"},"output":"{\\"cut","output_state":"cut"}',
])("reads %s", (text) => {
  expect(readPastedCall(text)).toEqual({ tool: "read", input: { path: ".env" } });
});

test("says what is missing", () => {
  expect(() => readPastedCall('{"path":".env"}')).toThrow(/"name" or "tool"/);
  expect(() => readPastedCall('{"name":"read","arguments":[1]}')).toThrow(/must be an object/);
});
