import fc from "fast-check";
import { expect, it } from "vitest";
import { RawNumber, stringifyJson } from "@/lib/contracts/json";
import { readMessages } from "@/lib/gateway/upstream/deliver";
import { LineReader } from "@/lib/gateway/upstream/line-reader";
import { abilitiesOf, capabilitiesOf } from "./capabilities";
import { errorText, notificationText, parseRpcText, readMessage, requestText, resultText } from "./json-rpc";
import { decodeHeaderValue, encodeHeaderValue } from "./mirrored-headers";

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 20_260_728, numRuns: 300 });

const anyText = fc.string({ unit: "binary" });
const long = fc.bigInt({ min: 2n ** 53n + 1n, max: 10n ** 30n }).map((digits) => new RawNumber(String(digits)));
const id = fc.oneof(anyText, fc.integer(), long);
const object = fc.dictionary(
  fc.oneof(anyText, fc.constant("__proto__")),
  fc.oneof(fc.jsonValue({ maxDepth: 2 }), long),
  { maxKeys: 4 },
);
const message = fc.oneof(
  fc.record({ kind: fc.constant("request"), id, method: anyText, params: object }),
  fc.record({ kind: fc.constant("notification"), method: anyText, params: object }),
  fc.record({ kind: fc.constant("result"), id, result: object }),
  fc.record({ kind: fc.constant("error"), id: fc.option(id), code: fc.integer(), message: anyText, data: object }),
);

function textOf(each) {
  if (each.kind === "request") return requestText(each.id, each.method, each.params);
  if (each.kind === "notification") return notificationText(each.method, each.params);
  return each.kind === "result" ? resultText(each.id, each.result) : errorText(each.id, each);
}

it("reads back every message that it writes, on one line", () => {
  check(message, (each) => {
    expect(textOf(each)).not.toMatch(/[\r\n]/);
    expect(stringifyJson(readMessage(parseRpcText(textOf(each))))).toBe(stringifyJson(each));
  });
});

it("takes a value for one kind of message at most", () => {
  const member = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constant({ code: 1 }));
  const nearly = fc.record(
    {
      jsonrpc: fc.constantFrom("2.0", "2.0", 2),
      id: member,
      method: member,
      params: member,
      result: member,
      error: member,
    },
    { requiredKeys: ["jsonrpc"] },
  );
  check(nearly, (value) => {
    if (!readMessage(value)) return;
    expect(value.jsonrpc).toBe("2.0");
    expect([value.method, value.result, value.error].filter((part) => (part ?? null) !== null)).toHaveLength(1);
  });
});

it("never takes a message that is cut short", () => {
  check(message, fc.nat(), (each, cut) => {
    const text = textOf(each);
    expect(readMessages(text.slice(0, cut % text.length))).toMatchObject({ kind: "failure" });
  });
});

it("finds the same messages however a child's output is cut, and whatever it logs between them", () => {
  const line = fc.tuple(
    message,
    fc.constantFrom("\n", "\r\n", "\n\n", "\n[info] ready {\n", '\n{"level":30,"id":1}\n'),
  );
  check(fc.array(line, { maxLength: 5 }), fc.integer({ min: 1, max: 50 }), (lines, size) => {
    const received = [];
    const reader = new LineReader({
      receive: (each) => received.push(each),
      lose: expect.unreachable,
      end: expect.unreachable,
    });
    const bytes = Buffer.from(lines.map(([each, after]) => textOf(each) + after).join(""));
    for (let at = 0; at < bytes.length; at += size) reader.feed(bytes.subarray(at, at + size));
    expect(stringifyJson(received)).toBe(stringifyJson(lines.map(([each]) => each)));
  });
});

it("carries any text in a header", () => {
  check(
    fc.oneof(
      anyText,
      fc.string(),
      fc.base64String().map((text) => `=?base64?${text}?=`),
    ),
    (text) => {
      expect(encodeHeaderValue(text)).toMatch(/^[\x21-\x7e]([\t\x20-\x7e]*[\x21-\x7e])?$/);
      expect(decodeHeaderValue(encodeHeaderValue(text))).toBe(text);
    },
  );
});

it.for([
  [{ elicitation: {} }, { elicitation: { form: {} } }],
  [{ elicitation: { url: {} }, experimental: { x: {} } }, { elicitation: { url: {} } }],
  [
    { sampling: { tools: {} }, roots: { listChanged: true } },
    { sampling: { tools: {} }, roots: {} },
  ],
  [{ sampling: true, tasks: {} }, {}],
])("tells a server only what it can carry of %j", ([declared, carried]) => {
  expect(capabilitiesOf(abilitiesOf(declared))).toEqual(carried);
});
