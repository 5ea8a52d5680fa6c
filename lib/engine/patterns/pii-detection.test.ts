import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { piiDetectionSchema } from "@/lib/contracts/hooks/patterns/pii-detection";
import { callOf, policyOf, NOON_ON_A_WEDNESDAY, runPost, runPre, textResult } from "@/lib/testing/engine";
import { tryPiiDetection } from "./pii-detection";

const redact = (output, options?) => runPost("pii_detection", output, options);
const [EMAIL, PHONE, IP, SSN, DOB, CC, SECRET] = ["EMAIL", "PHONE", "IP", "SSN", "DOB", "CC", "SECRET"].map(
  (type) => `[${type}_REDACTED]`,
);

test.each([
  [
    "dana@example.org, (555) 123-4567, from 192.0.2.100, SSN 123-45-6789, born on 01/15/1990, card 4111-1111-1111-1111",
    `${EMAIL}, ${PHONE}, from ${IP}, SSN ${SSN}, born on ${DOB}, card ${CC}`,
  ],
  ["2026-12-18 09:41:07 call (415) 555-0142", `2026-12-18 09:41:07 call ${PHONE}`],
  ["🎉🎉 tomas@example.org ok", `🎉🎉 ${EMAIL} ok`],
  ["'o'neil+x@mail.example.co.uk', zoë@münchen.de.", `'${EMAIL}', ${EMAIL}.`],
  ["?to=dana%40example.org&x=1", `?to=${EMAIL}&x=1`],
  ["415-555-0142@sms.example.org", EMAIL],
  [
    "+1 415 555 0142 or 415.555.0142 or +44 20 7946 0958 or +14155550142",
    `${PHONE} or ${PHONE} or ${PHONE} or ${PHONE}`,
  ],
  ["Phone: 020 7946 0958", `Phone: ${PHONE}`],
  ["[10.0.0.1]:80 and 2001:db8::8a2e:370:7334, fe80::1.", `[${IP}]:80 and ${IP}, ${IP}.`],
  ["ssn is 123 45 6789", `ssn is ${SSN}`],
  ["01/15/1990 and 1988-03-14", `${DOB} and ${DOB}`],
  ["Born 14 March 1988; DOB: 2024-02-01", `Born ${DOB}; DOB: ${DOB}`],
  [
    '{"mobilePhone":4155550142,"id":4155550199,"pan":4111111111111111}',
    `{"mobilePhone":"${PHONE}","id":4155550199,"pan":"${CC}"}`,
  ],
  ['{"date_of_birth":"2020-01-05T00:00:00Z"}', `{"date_of_birth":"${DOB}T00:00:00Z"}`],
  ['{"to":"Hi\\ndana\\u0040example.org \\u00e9"}', `{"to":"Hi\\n${EMAIL} \\u00e9"}`],
  ['{"ssn":"123456789","ref":"123456789"}', `{"ssn":"${SSN}","ref":"[REDACTED]"}`],
])("%s", (text, expected) => expect(redact(text).text).toBe(expected));

test.each([
  "2026-12-18T09:41:07.123+01:00 and 2026-12-18 and 12/18/2026",
  "1999-12-31 23:59:59, created 2001-05-04",
  "1797595200 1797595200007 4155550142",
  "order 415-555-0142, build 20261218.4, version 1.2.3.4, v10.0.0.1, 1.2.3.4.5, 999.1.1.1",
  "123e4567-e89b-12d3-a456-426614174000 and 978-123-45-6789-0",
  "react@19.3.1 logo@2x.png @types/node",
  "std::vector a[1::2] 09:41:07 00:1a:2b:3c:4d:5e",
  "+37.7749295, -122.4194155",
  "AKIAIOSFODNN7EXAMPLE",
])("leaves %j alone", (text) => expect(redact(text)).toMatchObject({ text, mutated: false }));

test("a percent sign before a number hides nothing", () => {
  expect(redact("swipe %B4012888888881881^ADLER/Z^2905").text).toBe(`swipe %B${CC}^ADLER/Z^2905`);
  expect(redact("LIKE '%4111111111111111%'").text).toBe(`LIKE '%${CC}%'`);
});

test("rows without headings go by the query that asked for them", () => {
  const policy = policyOf([{ pattern: "pii_detection", event: "post_tool_use" }]);
  const call = callOf({ input: { sql: "select id, phone from people" } });
  expect(policy.runPost(call, textResult("[(4155550199, '4155550142')]")).result).toEqual(
    textResult(`[(4155550199, '${PHONE}')]`),
  );
});

test("only the chosen types are looked for", () => {
  expect(redact("dana@example.org 192.0.2.1", { types: ["ip_address"] }).text).toBe(`dana@example.org ${IP}`);
});

test("keys that become the same placeholder keep their values, and no path holds one", () => {
  const { result, traces } = redact({ content: [], structuredContent: { "a@example.org": 1, "b@example.org": 2 } });
  expect(result.structuredContent).toEqual({ [EMAIL]: 1, [`${EMAIL} 2`]: 2 });
  expect(JSON.stringify(traces)).not.toContain("example.org");
});

test("input is redacted or blocked too, and a block reports every value", () => {
  const input = { to: ["dana@example.org"], body: "from 192.0.2.1", n: 5 };
  expect(runPre("pii_detection", input).input).toEqual({ to: [EMAIL], body: `from ${IP}`, n: 5 });
  expect(runPre("pii_detection", input, { mode: "block" })).toMatchObject({
    refusal: { reason: "The input holds personal or secret data (email, ip_address)" },
    sensitive: ["dana@example.org", "192.0.2.1"],
  });
});

describe("secrets", () => {
  const key = (edge) => `-----${edge} RSA PRIVATE KEY-----`;
  test.each([
    [`id ${"AKIA"}IOSFODNN7EXAMPLE.`, `id ${SECRET}.`],
    [`ghp_${"a1".repeat(18)} xoxb-${"1".repeat(12)}-ab sk-proj-${"Ab1".repeat(12)}`, `${SECRET} ${SECRET} ${SECRET}`],
    [`Authorization: Bearer ${"t0".repeat(12)}`, `Authorization: Bearer ${SECRET}`],
    ["eyJhbGciOiJub25lIn0.eyJzdWIiOiIxIn0.c2ln", SECRET],
    ["postgres://app:hunter22@db/app", `postgres://app:${SECRET}@db/app`],
    [`a\n${key("BEGIN")}\nMIIE\n${key("END")}\nb`, `a\n${SECRET}\nb`],
    [`a\n${key("BEGIN")}\nMIIE`, `a\n${SECRET}`],
    ["task-management-system-for-all-of-the-teams sk-learn", "task-management-system-for-all-of-the-teams sk-learn"],
  ])("%j", (text, expected) => expect(redact(text, { types: ["secret"] }).text).toBe(expected));
});

describe("custom patterns", () => {
  const custom = (pattern, replacement?) => ({
    types: ["email"],
    custom_patterns: [{ name: "staff", pattern, replacement }],
  });

  test("the replacement is plain text, and overlapping matches give one placeholder", () => {
    expect(redact("🎉 EMP-123456, EMP-654321@example.org", custom("EMP-\\d{6}", "$0")).text).toBe(`🎉 $0, ${EMAIL}`);
  });

  test("a pattern finds its text both decoded and as it is written", () => {
    expect(redact("?a=EMP%2D123456 ＥＭＰ-654321", custom("EMP-\\d{6}", "X")).text).toBe("?a=X X");
    expect(redact("?a=K%2F77 社員１２３", custom("K%2F\\d+|社員[０-９]+", "X")).text).toBe("?a=X X");
  });

  test("a greedy pattern cannot break the JSON or the result around it", () => {
    const { result } = redact('{"a":"text one","b":1}', custom("text.*", '"'));
    expect(result).toEqual(textResult('{"a":"\\"","b":1}'));
  });

  test("300,000 letters and a pattern that backtracks elsewhere finish", () => {
    expect(redact(`${"a".repeat(300_000)}!`, custom("(a+)+$")).traces[0].status).toBe("ALLOWED");
  });

  test("a pattern that would reread the text for every match fails closed", () => {
    expect(redact("a".repeat(100_000), custom("a.*b|a")).refusal.reason).toContain('"staff" is too slow');
  });
});

test("the try-it box gives each finding's place in the text", () => {
  expect(tryPiiDetection("🎉 dana@example.org, 192.0.2.1", piiDetectionSchema.parse({}), NOON_ON_A_WEDNESDAY)).toEqual({
    redacted: `🎉 ${EMAIL}, ${IP}`,
    findings: [
      { type: "email", start: 3, end: 19 },
      { type: "ip_address", start: 21, end: 30 },
    ],
  });
});

test("a value never survives in JSON at any depth of quoting, and JSON stays JSON", () => {
  const value = fc.constantFrom("dana@example.org", "123-45-6789", "(415) 555-0142", "192.0.2.100", 4111111111111111);
  fc.assert(
    fc.property(
      value,
      fc.jsonValue({ maxDepth: 2 }),
      fc.string(),
      fc.integer({ min: 1, max: 4 }),
      (found, other, noise, layers) => {
        let text = typeof found === "string" ? `${noise}\n${found}\t${noise}` : found;
        for (let layer = 0; layer < layers; layer++) text = JSON.stringify({ other, text });
        let redacted = redact(text).text;
        expect(redacted).not.toContain(String(found));
        for (let layer = 0; layer < layers; layer++) redacted = JSON.parse(redacted).text;
        expect(redacted).toContain("_REDACTED]");
      },
    ),
    { seed: 4, numRuns: 200 },
  );
});

test.each([
  "git@github.com:acme/app.git",
  "pkg@1.0.0-beta.rc and 1.2.3.4-beta",
  "ORD-123-45-6789",
  '{"date":"2005-04-07"}',
])("remotes, versions, order ids and plain dates stay: %s", (text) =>
  expect(runPost("pii_detection", text).text).toBe(text),
);

test("a value that only its key gives away is found, as is one with escaped slashes", () => {
  const structuredContent = { phone: 4155550142, ssn: "512440193", dob: "14 March 2015" };
  const { sent } = runPost("pii_detection", {
    content: [{ type: "text", text: '["01\\/15\\/1990"]' }],
    structuredContent,
  });
  expect(sent).not.toMatch(/\d/);
});

test("a custom pattern may span a key and its value in JSON text", async () => {
  const custom_patterns = [{ name: "key", pattern: `api_key"?\\s*[:=]\\s*"?[a-z]{20,}`, replacement: "[KEY]" }];
  const options = piiDetectionSchema.parse({ custom_patterns });
  const text = `config: {"to": "dana@example.org", "api_key": "${"x".repeat(20)}"}`;
  expect(tryPiiDetection(text, options, NOON_ON_A_WEDNESDAY).findings.map(({ type }) => type)).toEqual([
    "email",
    "key",
  ]);
  expect(JSON.stringify(await redact(textResult(text), { custom_patterns }))).toContain("[KEY]");
});
