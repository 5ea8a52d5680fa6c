import fc from "fast-check";
import { expect, test } from "vitest";
import { scrubValues } from "@/lib/engine/scrub";
import { runPost } from "@/lib/testing/engine";
import { expectRedacted } from "@/lib/testing/marked";

const R = "[REDACTED]";
const check = (marked) => expectRedacted(marked);
const redact = (text) => runPost("pii_field_redaction", text).text;

test.each([
  "\x1b[1mwho\x1b[0m,\x1b[1;32msal\x1b[Kary\x1b[0m\nNoor,\x1b[33m«64300»\x1b[39m",
  '{"out":"\\u001b[1mSalary:\\u001b[0m «64300»\\nTeam: Ops"}',
  "ＳＳＮ：«３０１－２２－８８４０»\nチーム：Ops",
  "Sal\u200bary\u202f: «64\u202f300»\nTeam: Ops",
  "<p>Salary&#58;&nbsp;«64300»</p><p>R&amp;D</p>",
  "&lt;ssn&gt;«301&#45;22&#x2d;8840»&lt;/ssn&gt;",
  "&amp;lt;ssn&amp;gt;«301-22-8840»&amp;lt;/ssn&amp;gt;",
  "/find?user%5Bssn%5D=«301%2D22%2D8840»&team=R%26D",
  "Date+of+birth=«2+May+1979»&team=Ops",
  "next=%2Fp%3Fssn%3D«301-22-8840»%26team%3DOps",
  "body=%7B%22ssn%22%3A%22«301-22-8840»%22%2C%22team%22%3A%22Ops%22%7D",
  "Content-Transfer-Encoding: quoted-printable\n\nS=\nSN=3A «301-22-=\n8840»\nTeam: Op=C3=A9",
  "Content-Transfer-Encoding: quoted-printable\n\nsalary=«51250»\n--part\n\nssn=«301-22-8840»",
  `${"word ".repeat(14)}Sala=\r\nry: «64300»\r\n`,
  "BEGIN:VCARD\r\nS\r\n SN;TYPE=x:«301-22-\r\n 8840»\r\nEND:VCARD",
  "--- a/p.csv\n+++ b/p.csv\n@@ -1,3 +1,3 @@\n ssn,who\n-«301-22-8840»,Noor\n+«302-23-8841»,Noor\n@@ -40 +40 @@\n+«303-24-8842»,Emil",
  '@@ -1,5 +1,5 @@\n {\n   "name": "salary",\n-  "value": ‹58100›,\n+  "value": ‹64300›,\n   "id": 90112\n }',
  "@@ -3,2 +3,2 @@\n - name: salary\n-  value: «58100»\n+  value: «64300»",
  '1→{"columns": ["salary", "team"],\n2→ "rows": [[‹64300›, "Ops"]]}',
  "@@ -1,2 +1,2 @@\nsalary: [-«58100»-]{+«64300»+}\nteam: Ops",
  "@@ -1,2 +1,2 @@\nsalary: \x1b[31m«58100»\x1b[m\x1b[32m«64300»\x1b[m\nteam: Ops",
  "* commit 1\n| @@ -1,2 +1,2 @@\n|  ssn,who\n| -«301-22-8840»,Noor\n| +«302-23-8841»,Noor",
  "id\tsalary\n1\t«64300»\n2\t«58100»",
])("%j", check);

const BODY = (ssn) => `Grüße aus dem Büro, anbei die Angaben für die neue Stelle.\nSSN: ${ssn}\nTeam: Ops\n`;
const base64 = (text, encoding = "utf8") => Buffer.from(text, encoding).toString("base64");
const wrapped = (text, width, end) => text.match(new RegExp(`.{1,${width}}`, "g")).join(end);

test.each([
  [
    "a mail's body",
    (text) => `Content-Transfer-Encoding: base64\r\n\r\n${wrapped(base64(text), 76, "\r\n")}\r\n--part--`,
  ],
  ["Latin-1", (text) => `body\n\n${wrapped(base64(text, "latin1"), 76, "\n")}\n`],
  ["a file in JSON", (text) => JSON.stringify({ encoding: "base64", content: `${wrapped(base64(text), 60, "\n")}\n` })],
  ["a data URL", (text) => `<a href="data:text/plain;base64,${base64(text)}">`],
  [
    "a mail in JSON in base64",
    (text) => JSON.stringify({ raw: base64(`To: x\n\n${wrapped(base64(text), 76, "\n")}`) }),
  ],
])("base64 is decoded, redacted and written back: %s", (_name, write) => {
  expect(redact(write(BODY("301-22-8840")))).toBe(write(BODY(R)));
});

test("base64 for URLs stays so", () => {
  const write = (ssn) => Buffer.from(`???>>>~~~\nssn: ${ssn}\n`).toString("base64url");
  expect(Buffer.from(redact(write("301-22-8840")), "base64url").toString()).toBe(`???>>>~~~\nssn: ${R}\n`);
  expect(redact(write("301-22-8840"))).toMatch(/^[\w-]+$/);
});

test.each([
  ["to=noor%40example.org&x=%20", "noor@example.org", "to=#&x=%20"],
  ["key=ab%2Bcd%2Bef12", "ab%2Bcd%2Bef12", "key=#"],
  ["Subject: =?UTF-8?Q?f=C3=BCr_Zo=C3=AB_Adler?=", "Zoë Adler", "Subject: =?UTF-8?Q?f=C3=BCr_#?="],
  ["LIKE '%4155550142%'", "4155550142", "LIKE '%#%'"],
  ["\x1b[1m301-\x1b[0m22-8840 ３０１－２２－８８４０", "301-22-8840", "\x1b[1m# #"],
  ["a\xa0b 1234567", "a\xa0b 1234567", "#"],
  [`Basic ${base64("svc:k9-Harbour-41")}`, "k9-Harbour-41", `Basic ${base64("svc:#")}`],
])("a copy goes however it is written: %j", (text, value, expected) => {
  expect(decodeURIComponent(scrubValues(text, [value], "#").replace(/%(?!23)/g, "%25"))).toBe(expected);
});

test("a value survives no stack of encodings, and the rest survives all", () => {
  const encodings = {
    json: [(text) => JSON.stringify({ body: text }), (text) => JSON.parse(text).body],
    url: [(text) => `q=${encodeURIComponent(text)}`, (text) => decodeURIComponent(text.slice(2))],
    base64: [(text) => `data ${base64(text)}`, (text) => Buffer.from(text.slice(5), "base64").toString()],
    html: [
      (text) => `<pre>${text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`)}</pre>`,
      (text) => text.slice(5, -6).replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
    ],
  };
  const documents = fc.constantFrom(
    (ssn) => `who,ssn,team\nNoor,${ssn},R&D\n`,
    (ssn) => `{"columns":["ssn","team"],"rows":[["${ssn}","R&D"]]}`,
    (ssn) => `Who: Noor\nSSN: ${ssn}\nTeam: R&D`,
    (ssn) => `<p><ssn>${ssn}</ssn><team>Ops</team></p>`,
  );
  fc.assert(
    fc.property(documents, fc.array(fc.constantFrom(...Object.keys(encodings)), { maxLength: 4 }), (write, layers) => {
      const sent = redact(layers.reduce((text, layer) => encodings[layer][0](text), write("301-22-8840")));
      expect(layers.reduceRight((text, layer) => encodings[layer][1](text), sent)).toBe(write(R));
    }),
    { seed: 6, numRuns: 300 },
  );
});
