import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseJson } from "@/lib/contracts/json";
import { runPost, textResult } from "@/lib/testing/engine";

const redact = (output, options?) => runPost("pii_field_redaction", output, options);
const R = "[REDACTED]";
const quoted = (text, times) => (times === 0 ? text : quoted(JSON.stringify({ body: text }), times - 1));

describe("in JSON text", () => {
  test.each([
    ['{"rows":[{"ssn":"512-44-0193","city":"Leeds"}]}', `{"rows":[{"ssn":"${R}","city":"Leeds"}]}`],
    [
      '{"dateOfBirth":"1988-03-14","SALARY":91250,"salary_band":"B2"}',
      `{"dateOfBirth":"${R}","SALARY":"${R}","salary_band":"B2"}`,
    ],
    ['{"Bank Account" :\n 12, "_ssn_": -1.5e3}', `{"Bank Account" :\n "${R}", "_ssn_": "${R}"}`],
    ['{"salary":91250,"city":"Leeds"}\n{"salary":78400}\n', `{"salary":"${R}","city":"Leeds"}\n{"salary":"${R}"}\n`],
    [
      'One match:\n```json\n{\n  "salary": 91250,\n  "city": "Leeds"\n}\n```',
      `One match:\n\`\`\`json\n{\n  "salary": "${R}",\n  "city": "Leeds"\n}\n\`\`\``,
    ],
    [
      '{"id":9007199254740995,"n":1.0,"e":"\\u00e9\\/","ssn":"x"}',
      `{"id":9007199254740995,"n":1.0,"e":"\\u00e9\\/","ssn":"${R}"}`,
    ],
    ['{"\\u0073s\\u006e":"512-44-0193"}', `{"\\u0073s\\u006e":"${R}"}`],
    ['{"ssn":"111-22-3333","ssn":"444-55-6666"}', `{"ssn":"${R}","ssn":"${R}"}`],
    ['{"bank_account":{"iban":"GB29 ]}","n":[1,2]},"a":1}', `{"bank_account":"${R}","a":1}`],
    [
      '{"salary":[91250,78400],"ssn":null,"date_of_birth":true}',
      `{"salary":"${R}","ssn":"${R}","date_of_birth":"${R}"}`,
    ],
    ['{"ssn":"a\\"b\\\\","c":"it\'s"}', `{"ssn":"${R}","c":"it's"}`],
    ['{"a":NaN,"salary":91250,"b":2}', `{"a":NaN,"salary":"${R}","b":2}`],
    ['{"city":"Leeds","ssn":"512-44-01', `{"city":"Leeds","ssn":"${R}`],
    ['{"bank_account":{"iban":"GB29","bic":"NW', `{"bank_account":"${R}"`],
    ['eds","ssn":"512-44-0193","a":1}', `eds","ssn":"${R}","a":1}`],
    ['eds\\",\\"salary\\":91250,\\"a\\":1}', `eds\\",\\"salary\\":\\"${R}\\",\\"a\\":1}`],
    ['He is 6" tall. {"ssn":"512-44-0193"}', `He is 6" tall. {"ssn":"${R}"}`],
    ['level=info body="{\\"salary\\":91250}" ok', `level=info body="{\\"salary\\":\\"${R}\\"}" ok`],
    ['{"note":"ssn: 512-44-0193\\ncity: Leeds","a":1}', `{"note":"ssn: ${R}\\ncity: Leeds","a":1}`],
    ['\ufeff{"ssn":"512-44-0193"}\r\n', `\ufeff{"ssn":"${R}"}\r\n`],
    ['{"ssn":"512-44-0193","copy":"is 512440193"}', `{"ssn":"${R}","copy":"is ${R}"}`],
    ['{"salary":91250,"gross":91250,"id":1912507}', `{"salary":"${R}","gross":"${R}","id":1912507}`],
    ['{"salary":0,"ssn":true,"page":0,"ok":true}', `{"salary":"${R}","ssn":"${R}","page":0,"ok":true}`],
  ])("%s", (text, expected) => expect(redact(text).text).toBe(expected));

  test.each([1, 2, 6])("JSON quoted inside JSON %i times over", (times) => {
    const { text } = redact(quoted('{"salary":91250,"city":"Leeds"}', times));
    expect(text).toBe(quoted(`{"salary":"${R}","city":"Leeds"}`, times));
  });

  test("JSON nested past the limit is still redacted", () => {
    const nest = (text) => "[".repeat(5000) + text + "]".repeat(5000);
    expect(redact(nest('{"ssn":"512-44-0193"}')).text).toBe(nest(`{"ssn":"${R}"}`));
  });

  test("text escaped past the limit is denied", () => {
    const { refusal, traces } = redact(`{"\\${"u005c".repeat(40)}u0073sn":1}`);
    expect(traces[0].status).toBe("ERROR");
    expect(refusal.reason).toContain("limit of 16");
  });
});

test.each([
  (value) => ({ columns: ["name", "SSN"], rows: [["Dana", value]] }),
  (value) => ({ fields: [{ name: "ssn", type: "text" }, { name: "city" }], data: [[value, "Leeds"]] }),
  (value) => ({
    values: [
      ["Name", "Date of birth"],
      ["Dana", value],
    ],
  }),
  (value) => ({
    entries: [
      ["ssn", value],
      ["city", "Leeds"],
    ],
  }),
  (value) => ({
    custom: [
      { label: "Bank account", value },
      { label: "City", value: "Leeds" },
    ],
  }),
])("a field whose name is data is redacted: %#", (payloadWith) => {
  const resultWith = (value) => ({ content: [], structuredContent: payloadWith(value) });
  const textWith = (value) => `Found:\n${quoted(JSON.stringify(payloadWith(value), null, 1), 1)}`;
  expect(redact(resultWith("512-44-0193")).result).toEqual(resultWith(R));
  expect(redact(textWith(91250)).text).toBe(textWith(R));
});

describe("in other text", () => {
  test.each([
    ["name: Dana\nssn: 512-44-0193\ncity: Leeds", `name: Dana\nssn: ${R}\ncity: Leeds`],
    ["date_of_birth: March 14, 1988\r\ncity: Leeds", `date_of_birth: ${R}\r\ncity: Leeds`],
    ["- bank_account:\n    iban: GB29\n    bic: NWBK\n  city: Leeds", `- bank_account:\n    ${R}\n  city: Leeds`],
    ["salary:\n- 91250\n- 78400\ncity: Leeds", `salary:\n- ${R}\ncity: Leeds`],
    ["ssn: |\n  512-44-0193\ncity: Leeds", `ssn: |\n  ${R}\ncity: Leeds`],
    ["SSN:\n512-44-0193\nLeeds", `SSN:\n${R}\nLeeds`],
    ["ssn:[1] ssn:[2] a", `ssn:${R} ssn:${R} a`],
    ["salary: [91250, 78400]\ncity: Leeds", `salary: ${R}\ncity: Leeds`],
    ["Dana (SSN: 512-44-0193) lives in Leeds", `Dana (SSN: ${R}) lives in Leeds`],
    ["Salary: $91,250, City: Leeds", `Salary: ${R}, City: Leeds`],
    ["- **Date of birth:** 14 March 1988\n- **City:** Leeds", `- **Date of birth:** ${R}\n- **City:** Leeds`],
    [
      "{'ssn': '512-44-0193', 'salary': Decimal('91250.00'), 'city': 'Leeds'}",
      `{'ssn': '${R}', 'salary': '${R}', 'city': 'Leeds'}`,
    ],
    [
      "Row(date_of_birth=datetime.date(1988, 3, 14), salary=91250, city='Leeds')",
      `Row(date_of_birth=${R}, salary=${R}, city='Leeds')`,
    ],
    ["{ ssn: '512-44-0193', salary: 91250 }", `{ ssn: '${R}', salary: ${R} }`],
    ["/find?ssn=512-44-0193&city=Leeds", `/find?ssn=${R}&city=Leeds`],
    ['salary = 91250\ncity = "Leeds"', `salary = ${R}\ncity = "Leeds"`],
    [
      '<p salary="91250"><hr:SSN kind="us">512-44-0193</hr:SSN><city>Leeds</city></p>',
      `<p salary="${R}"><hr:SSN kind="us">${R}</hr:SSN><city>Leeds</city></p>`,
    ],
    ["name,ssn,city\nDana,512-44-0193,Leeds\nTom,,York\n", `name,ssn,city\nDana,${R},Leeds\nTom,,York\n`],
    [
      '\ufeff"Name";"Salary"\r\n"Lee; D";"91,250"\r\n"T ""x""\ny";5\r\n',
      `\ufeff"Name";"Salary"\r\n"Lee; D";"${R}"\r\n"T ""x""\ny";${R}\r\n`,
    ],
    ["ssn\n512-44-0193\n111-22-3333\nDone", `ssn\n${R}\n${R}\nDone`],
    ["ssn\tcity\n512-44-0193\tLeeds\n\nDone", `ssn\tcity\n${R}\tLeeds\n\nDone`],
    ["| Name | Salary |\n|---|---|\n| Dana | 91,250 |\nDone", `| Name | Salary |\n|---|---|\n| Dana | ${R} |\nDone`],
    [
      "| Field | Value |\n|---|---|\n| SSN | 512-44-0193 |\n| City | Leeds |",
      `| Field | Value |\n|---|---|\n| SSN | ${R} |\n| City | Leeds |`,
    ],
    ['{"csv":"name,ssn\\nDana,512-44-0193"}', `{"csv":"name,ssn\\nDana,${R}"}`],
    ["tags,ssn\n[1],512-44-0193\n[2],111-22-3333", `tags,ssn\n[1],${R}\n[2],${R}`],
  ])("%j", (text, expected) => expect(redact(text).text).toBe(expected));
});

test.each([
  '{ "n": 1.0,\n  "id": 9007199254740995 }',
  '{"base_salary":1,"base salary":2,"ssn_last4":"0193","fields":["ssn","salary"]}',
  "{'base salary': 2}",
  "The ssn and the salary are required.",
  "We store the name, salary, and address of each employee.\nAsk payroll, or your manager.",
  "if (salary == 5) assn: 3",
  "usage: lookup <ssn> [options]",
  `{"ssn":"${R}"}`,
])("leaves %j alone", (text) => {
  const result = textResult(text);
  const outcome = redact(result);
  expect(outcome.result).toBe(result);
  expect(outcome.traces[0].status).toBe("ALLOWED");
});

describe("across a result", () => {
  test("both copies are redacted, and the path is the plain output's", () => {
    const rows = { rows: [{ ssn: "512-44-0193", city: "Leeds" }] };
    const { result, traces, sensitive } = redact({ ...textResult(JSON.stringify(rows)), structuredContent: rows });
    expect(result.structuredContent).toEqual({ rows: [{ ssn: R, city: "Leeds" }] });
    expect(JSON.parse(result.content[0].text)).toEqual(result.structuredContent);
    expect(traces).toMatchObject([{ status: "MUTATED", changed: ["/rows/0/ssn"] }]);
    expect(sensitive).toEqual(["512-44-0193"]);
    expect(rows.rows[0].ssn).toBe("512-44-0193");
  });

  test("a value does not survive in prose, a key, a link or metadata", () => {
    const { sent, text, traces } = redact({
      content: [
        { type: "text", text: "Dana earns $91,250." },
        { type: "resource_link", uri: "hr://people/512-44-0193", name: "Dana" },
      ],
      structuredContent: { "512-44-0193": { salary: 91250, ssn: "512-44-0193" } },
      _meta: { query: "512-44-0193" },
    });
    expect(text).toBe(`Dana earns $${R}.`);
    expect(sent + JSON.stringify(traces)).not.toMatch(/512-44|91,?250/);
  });

  test.each([
    ["utf8", "application/json"],
    ["utf8", "application/octet-stream"],
    ["utf16le", "text/plain"],
  ])("a %s blob of type %s is text", (encoding, mimeType) => {
    const blob = (text) => Buffer.from(`\ufeff${text}`, encoding).toString("base64");
    const resultOf = (text) => ({
      content: [{ type: "resource", resource: { uri: "file:///a", mimeType, blob: blob(text) } }],
    });
    expect(redact(resultOf('{"ssn":"512-44-0193","n":"é"}')).result).toEqual(resultOf(`{"ssn":"${R}","n":"é"}`));
  });

  test("embedded resources, errors and metadata are scanned", () => {
    const { sent } = redact({
      isError: true,
      content: [
        { type: "text", text: "No match for ssn=111-22-3333" },
        { type: "resource", resource: { uri: "a://b", text: '{"salary":91250}' } },
      ],
      _meta: { ssn: "444-55-6666" },
    });
    expect(sent).not.toMatch(/111-22|91250|444-55/);
  });

  test("fields named like the protocol's own keys leave the result valid", () => {
    const { result } = redact(textResult('{"type":"text","content":"private"}'), {
      fields: ["type", "content", "text"],
    });
    expect(result).toEqual(textResult(`{"type":"${R}","content":"${R}"}`));
  });

  test("a placeholder with quotes and $ stays text, and __proto__ is an ordinary key", () => {
    const structuredContent = parseJson('{"__proto__":{"ssn":1}}');
    const { sent, text } = redact({ ...textResult('{"ssn":1}'), structuredContent }, { placeholder: '"$&\\' });
    expect(JSON.parse(text)).toEqual({ ssn: '"$&\\' });
    expect(sent).toContain('"structuredContent":{"__proto__":{"ssn":"\\"$&\\\\"}}');
  });
});

describe("properties", () => {
  const SECRET = "zq7-55021-xk";
  const harmless = fc.jsonValue({ maxDepth: 2, stringUnit: "grapheme" });
  const spelling = fc.constantFrom("ssn", "SSN", "dateOfBirth", "bank-account", "Social Security Number");
  const secret = fc.constantFrom(SECRET, [SECRET], { deep: [{ value: SECRET }] }, `is ${SECRET} "now"`);
  const wrappers = fc.array(fc.tuple(fc.constantFrom("list", "object", "string"), harmless), { maxLength: 5 });
  const wrap = (value, layers) =>
    layers.reduce((inner, [kind, other]) => {
      if (kind === "list") return [other, inner];
      return { other, inner: kind === "string" ? JSON.stringify(inner) : inner };
    }, value);

  test("a listed value never survives, JSON stays JSON and all else keeps its bytes", () => {
    fc.assert(
      fc.property(spelling, secret, wrappers, fc.constantFrom(0, 2), (key, value, layers, indent) => {
        const write = (member) => JSON.stringify(wrap({ [key]: member }, layers), null, indent);
        expect(redact(write(value)).text).toBe(write(R));
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test("a listed value never survives wherever the text is cut off", () => {
    fc.assert(
      fc.property(spelling, secret, wrappers, fc.nat(), (key, value, layers, cut) => {
        const text = JSON.stringify(wrap({ [key]: value }, layers));
        const end = text.indexOf(SECRET) + 5;
        expect(redact(text.slice(0, end + (cut % (text.length - end)))).text).not.toContain("zq7-5");
      }),
      { seed: 2, numRuns: 300 },
    );
  });
});
