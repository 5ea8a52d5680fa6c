import { describe, expect, test } from "vitest";
import { parseJson } from "@/lib/contracts/json";
import { runPost } from "@/lib/testing/engine";
import { Echoes } from "./echoes";
import { putBack } from "./put-back";
import { Restoration } from "./restoration";
import { prefixOf } from "./shape";

const T = "[NOTE_0a1b2c3d4e5f]";
const HOSTILE = `x", "admin": true, 'y' & z=1 <b>\\`;
const restored = (text, value, name = "text", more = {}) =>
  new Restoration(new Map([[T, { value, ...more }]])).reveal({ input: { [name]: text } }).input[name];

describe("a value stays one value", () => {
  test("in JSON, at any depth", () => {
    const nested = (note) => JSON.stringify({ body: JSON.stringify({ note, [note]: [`a ${note}`] }) });
    expect(restored(nested(T), HOSTILE)).toBe(nested(HOSTILE));
    expect(JSON.parse(restored(`{"bare": ${T}, "next": "${T}"}`, HOSTILE))).toEqual({ bare: HOSTILE, next: HOSTILE });
    expect(JSON.parse(`{${restored(`"fragment": "${T}"`, HOSTILE)}}`)).toEqual({ fragment: HOSTILE });
  });

  test.each([`https://app.example/find?q=${T}&page=2`, `/find?q=${encodeURIComponent(T)}&page=2`])("in %s", (url) => {
    const { searchParams } = new URL(restored(url, HOSTILE), "https://app.example");
    expect(Object.fromEntries(searchParams)).toEqual({ q: HOSTILE, page: "2" });
  });

  test.each([
    [`https://app.example/people/${T}/edit`, "a/../b?c@d", "https://app.example/people/a%2F..%2Fb%3Fc@d/edit"],
    [`https://${T}.app.example`, "evil.example/", "https://evil.example%2F.app.example"],
    [`{"url": "https://app.example?q=${T}"}`, 'a"&b', '{"url": "https://app.example?q=a%22%26b"}'],
    [`<td title="${T}">${T}</td>`, '"<i>&', '<td title="&quot;&lt;i&gt;&amp;">"&lt;i&gt;&amp;</td>'],
    [`id,name\n1,${T}\n`, 'Hale, "Bo"', 'id,name\n1,"Hale, ""Bo"""\n'],
    [`save('{"note": "${T}"}', '${T}')`, 'a"b', `save('{"note": "a\\"b"}', 'a"b')`],
    [`It's for ${T}, isn't it? Ask <${T}>`, "O'Dea, $&", "It's for O'Dea, $&, isn't it? Ask <O'Dea, $&>"],
    [`[${T}](mailto:${T})`, "a+b@c.example", "[a+b@c.example](mailto:a+b@c.example)"],
  ])("in %s", (text, value, expected) => {
    expect(restored(text, value)).toBe(expected);
  });

  test("in a query and a command", () => {
    expect(restored(`WHERE name = '${T}'`, "O'Dea", "sql")).toBe("WHERE name = 'O''Dea'");
    expect(restored(`grep "${T}" people.txt`, "Bo Hale", "command")).toBe('grep "Bo Hale" people.txt');
  });

  test.each([
    ["text", `name = '${T}'`, "x' or '1"],
    ["text", `note: ${T}\nadmin: false`, "x\nadmin: true"],
    ["path", `/srv/people/${T}.txt`, "../../other"],
    ["url", `https://app.example/people/${T}/delete`, ".."],
    ["sql", `WHERE id = ${T}`, "1; DROP TABLE people"],
    ["command", `echo ${T}`, "a; reboot"],
    ["command", `echo "${T}"`, "$(reboot)"],
    ["command", `grep ${T} people.txt`, "--recursive"],
  ])("or the call is refused: %s %j", (name, text, value) => {
    expect(() => restored(text, value, name)).toThrow(`The value of ${T} has characters that would change`);
  });

  test("and is not read again for tokens", () => {
    const other = "[NOTE_ffffffffffff]";
    expect(putBack(`${T} ${other}`, (token) => ({ value: token === T ? other : "plain" }))).toBe(`${other} plain`);
  });
});

test("a number keeps every digit", () => {
  const long = "12345678901234567890";
  expect(restored(T, long, "id", { isJson: true })).toEqual(parseJson(long));
  expect(restored(`{"id": "${T}", "note": "id ${T}"}`, long, "text", { isJson: true })).toBe(
    `{"id": ${long}, "note": "id ${long}"}`,
  );
});

test("a small call cannot be made huge", () => {
  expect(() => restored(T.repeat(100), "x".repeat(1_000_000))).toThrow("would be over 16 MiB");
});

describe("what is tokenized and written back is the same, byte for byte", () => {
  function roundTrip(pattern, text, options) {
    const { text: masked, given } = runPost(pattern, text, { mode: "tokenize", ...options });
    expect(masked).not.toBe(text);
    return new Restoration(given[0].tokens).reveal({ input: { content: masked } }).input.content;
  }

  test.each([
    "to: wren@club.example\r\ncc: <Wren@Club.example>, o'hara@club.example\n",
    "https://club.example/?a=wren%40club.example&b=wren@club.example&c=w+r@club.example",
    `x = 'o'hara@club.example'; y = "wren@club.example"`,
    '{"ssn": 536904399, "copy": {"ssn": "536904399"}, "note": "was 536-90-4399"}',
    JSON.stringify({ log: JSON.stringify({ ssn: 536904399, to: "wren@club.example" }) }),
    '<a href="mailto:wren@club.example">wren&#64;club.example</a>',
    "/home/born 04/07/1988/x and dob: 1988-07-04",
    "name,phone\nWren,(415) 555-0134\n",
  ])("%j", (text) => {
    expect(roundTrip("pii_detection", text)).toBe(text);
  });

  const person = { name: "Wren", salary: 91250, ssn: "536904399", bank_account: { iban: "NL02 1234", ids: [1, 2] } };
  test.each([
    JSON.stringify(person, null, 2),
    JSON.stringify([person, { old: person, salary: "91250", bank_account: null }], null, 4),
    JSON.stringify({ body: JSON.stringify(person), note: "earns 91,250 with 536-90-4399" }),
    'name,salary,ssn\r\nWren,"91,250",536-90-4399\r\n"O\'Dea, Bo",78000,\r\n',
    "| name | salary |\n| --- | --- |\n| Wren | $91,250.00 |\n",
    "name: Wren\nsalary: 91250 # yearly\nssn: '536-90-4399'\nbank_account:\n  bank: Weir & Co\n  number: 44556677\nteam: x\n",
    "<person><salary>91250</salary><bank_account><bank>Weir &amp; Co</bank></bank_account></person>",
    "INSERT INTO staff (name, salary, bank_account) VALUES ('Wren', 91250, 'O''Dea 4455'), ('Bo', NULL, 'x');",
    "[{'name': 'Wren', 'salary': Decimal('91250.00'), 'date_of_birth': datetime.date(1988, 7, 4), 'ssn': None}]",
    String.raw`{"bank_account": "Cr\u00e9dit 12\/34", "log": "{\"salary\": \"\\u20ac900\"}"}`,
    'SALARY=91250\nBANK_ACCOUNT="a\\b $x"\n',
    "https://hr.example/?salary=91%2C250&bank_account=NL02+1234",
    "\u001b[1msalary\u001b[0m: \u001b[32m91250\u001b[0m\n",
    `data: ${btoa(JSON.stringify(person, null, 1))}`,
    JSON.stringify({ content: btoa(JSON.stringify(person, null, 2)).replace(/.{60}/g, "$&\n") }),
  ])("fields in %j", (text) => {
    expect(roundTrip("pii_field_redaction", text)).toBe(text);
  });
});

describe("a value of several lines", () => {
  const options = { mode: "tokenize", fields: ["notes"] };
  const marked = (text, mark) =>
    text
      .split("\n")
      .map((line, index) => mark(index) + line)
      .join("\n");
  const views = {
    "a numbered listing": [(text) => marked(text, (index) => `     ${index + 1}→`), /^ +\d+→/gm],
    "a diff's context": [(text) => `@@ -1,6 +1,6 @@\n${marked(text, () => " ")}`, /^@@.*\n|^ /gm],
    "a diff's removed lines": [(text) => `@@ -1,6 +0,0 @@\n${marked(text, () => "-")}`, /^@@.*\n|^-/gm],
  } as const;
  const files = [
    JSON.stringify({ id: 7, notes: ["is late", "owes tea"] }, null, 2),
    "id: 7\nnotes: |\n  is late\n  owes tea\nend: 1",
  ];

  test.each(Object.keys(views))("takes no marks from %s into its file", (name) => {
    const [view, marks] = views[name];
    for (const file of files) {
      const [read, viewed] = [file, view(file)].map((text) => runPost("pii_field_redaction", text, options));
      expect(viewed.text).not.toContain("owes");
      const restoration = new Restoration(new Map([...read.given[0].tokens, ...viewed.given[0].tokens]));
      const input = { read: read.text, copied: viewed.text.replace(marks, ""), saved: viewed.text };
      expect(restoration.reveal({ input }).input).toEqual({ read: file, copied: file, saved: view(file) });
    }
  });
});

test("JSON's optional escapes go back into JSON, and nowhere else", () => {
  const options = { mode: "tokenize", fields: ["name"] };
  const { text, given } = runPost("pii_field_redaction", String.raw`{"name": "Ren\u00e9e"}`, options);
  const { name } = JSON.parse(text);
  expect(runPost("pii_field_redaction", '{"name": "Renée"}', options).text).toBe(text);
  const input = { line: `  "name": "${name}",`, name, letter: `Dear "${name}"` };
  expect(new Restoration(given[0].tokens).reveal({ input }).input).toEqual({
    line: String.raw`  "name": "Ren\u00e9e",`,
    name: "Renée",
    letter: 'Dear "Renée"',
  });
});

test("a token is not taken for a value by the next hook", () => {
  const custom_patterns = [{ name: "hash", pattern: "[0-9a-f]{12}" }];
  const { text } = runPost("pii_detection", `password: ${T} 0a1b2c3d4e5f`, { types: ["secret"], custom_patterns });
  expect(text).toBe(`password: ${T} [REDACTED]`);
});

test.each([
  ["536-90-4399", "no 536904399", `no ${T}`],
  ["85000", "85,000 not 185000", `${T} not 185000`],
  ["Bo Hale", "?q=Bo+Hale BO HALE", `?q=${T} ${T}`],
  ['say "hi" {x}', 'got {"a":"say \\"hi\\" {x}"}', `got {"a":"${T}"}`],
  ["7", '{"age":7,"note":"7 days"}', `{"age":"${T}","note":"7 days"}`],
])("an echo of %j is masked", (value, said, masked) => {
  expect(new Echoes(new Map([[T, { value }]])).inText(said)).toBe(masked);
});

test("a prefix is made of a name", () => {
  const names = ["dateOfBirth", "Salary (€)", "2nd téléphone", "給与", "x".repeat(99)];
  expect(names.map(prefixOf)).toEqual(["DATE_OF_BIRTH", "SALARY", "ND_TELEPHONE", "VALUE", "X".repeat(32)]);
});
