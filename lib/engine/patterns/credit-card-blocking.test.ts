import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson } from "@/lib/contracts/json";
import { runPost, textResult } from "@/lib/testing/engine";

const scan = (output) => runPost("credit_card_blocking", output);
const structured = (json) => ({ ...textResult("ok"), structuredContent: parseJson(json) });

test.each([
  "paid with 4111111111111111",
  "5555 5555 5555 4444 09/28",
  "12 4111 1111 1111 1111 123",
  "2024 4111 1111 1111 1111 2028",
  "2223003122003222",
  "3782 822463 10005",
  "3056 930902 5904",
  "6011111111111117, 3530111333300000",
  "6200000000000005",
  "4222222222222",
  "4111\u00a01111\u00a01111\u00a01111",
  "4111\u20131111\u20131111\u20131111",
  "4111 - 1111 - 1111 - 1111",
  "4111.1111.1111.1111",
  "4111\u200b1111\u200b1111\u200b1111",
  "4 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1",
  "４１１１１１１１１１１１１１１１",
  "card4111111111111111exp",
  "Dana,4111111111111111,2028",
  "pan 4111111111111111.0",
  '{"note":"line\\n4111111111111111"}',
  '{"pan":"\\u0034111\\u00a01111\\u00a01111\\u00a01111"}',
  '{"4111111111111111":true}',
  structured('{"pan":4111111111111111}'),
  structured('{"pan":6205500000000000004}'),
  structured('{"4111111111111111":1}'),
  { isError: true, ...textResult("declined: 4111-1111-1111-1111") },
  { ...textResult("ok"), _meta: { pan: "4111111111111111" } },
  { content: [{ type: "resource", resource: { uri: "a://b", mimeType: "text/csv", blob: btoa("4111111111111111") } }] },
])("denies %j", (output) => {
  const { refusal, traces } = scan(output);
  expect(refusal).toMatchObject({ kind: "denied", reason: expect.not.stringMatching(/\d{4}/) });
  expect(traces[0].status).toBe("DENIED");
});

test.each([
  "4242424242424241",
  "created 1797595200007",
  "score 0.4512093776120402",
  "score 4512.093776120402",
  "0000000000000000",
  "941111111111111119",
  "41111111111111111111111111111111",
  "sha 9f4111111111111111ab0c3d5e7f9a1b2c3d4e5f",
  "id 41111111-1111-1111-a222-3333cccc4444",
  "[4111,1111,1111,1111]",
  "41 11 1 1111 11 11111",
  { content: [{ type: "image", mimeType: "image/png", data: "AAA+4242424242424242/AAA" }] },
  {
    content: [
      { type: "resource", resource: { uri: "a://b", mimeType: "image/png", blob: "AAA+4242424242424242/AAA" } },
    ],
  },
])("lets %j through", (output) => {
  expect(scan(output)).toMatchObject({ refusal: undefined, mutated: false, traces: [{ status: "ALLOWED" }] });
});

test("every card is reported as sensitive", () => {
  const result = { ...structured('{"pan":378282246310005}'), ...textResult("4111 1111 1111 1111 or 5555555555554444") };
  expect(scan(result).sensitive).toEqual(["4111 1111 1111 1111", "5555555555554444", "378282246310005"]);
});

test("of ten check digits, exactly one makes a card, whatever text surrounds it", () => {
  const words = fc.stringMatching(/^[a-z "{}[\]:,\\\n]{0,20}$/);
  fc.assert(
    fc.property(fc.stringMatching(/^4\d{14}$/), words, words, (body, before, after) => {
      const denied = [..."0123456789"].filter((digit) => scan(`${before} ${body}${digit} ${after}`).refusal);
      expect(denied).toHaveLength(1);
    }),
    { seed: 3, numRuns: 100 },
  );
});
