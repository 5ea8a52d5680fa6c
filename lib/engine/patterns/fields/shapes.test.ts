import { expect, test } from "vitest";
import { runPost, textResult } from "@/lib/testing/engine";

const redact = (output) => runPost("pii_field_redaction", output);
/** «» marks what must be replaced. All else must keep its bytes. */
const check = (marked) => expect(redact(marked.replace(/[«»]/g, "")).text).toBe(marked.replace(/«.*?»/g, "[REDACTED]"));

test.each([
  "┌──────┬────────┐\n│ name │ salary │\n├──────┼────────┤\n│ Dana │ «91250»  │\n└──────┴────────┘",
  "   name          ssn  salary\n0  Dana  «512-44-0193»   «91250»\n1   Tom  «111-22-3333»   «78400»\n\nDone  now",
  "NAME   SSN           CITY\n----   ---           ----\nDana   «512-44-0193»   Leeds",
  "Date of birth   «March 14, 1988»\nCity            Leeds",
  "ssn,tags[0],city\n«512-44-0193»,a,Leeds",
  "e.name,e.ssn\nDana,«512-44-0193»",
  "ssn,zip2024\n«512-44-0193»,1\n«111-22-3333»,2",
  "     1\tssn,name\n     2\t«512-44-0193»,Dana",
  'id,meta\n1,"{""ssn"":""«512-44-0193»"",""salary"":«91250»}"',
  "<table><tr><th>Name</th><th>SSN</th></tr><tr><td>Dana</td><td>«512-44-0193»</td></tr></table><table><tr><td>1</td><td>222</td></tr></table>",
  '<tr><td><b>SSN:</b></td>\n<td class="v"> «512-44-0193» </td></tr><tr><td>City</td><td>Leeds</td></tr>',
  "<dl><dt>Salary</dt><dd>«91250»</dd><dt>City</dt><dd>Leeds</dd></dl>",
])("a table: %j", check);

test.each([
  "<b>SSN:</b> «512-44-0193»<br><strong>Salary</strong>: «91250»",
  '<field name="ssn">«512-44-0193»</field><input name="salary" type="text" value="«91250»">',
  "{&quot;ssn&quot;:&quot;«512-44-0193»&quot;}",
  "-ssn: «512-44-0193»\n+ssn: «111-22-3333»",
  "run --ssn=«512-44-0193» --salary «91250» --city Leeds",
  '{"employee.ssn":"«512-44-0193»","user[salary]":"«91250»"}',
  "user[ssn]=«512-44-0193»&a=1",
  "`ssn`: «512-44-0193»",
  "ssn= «512-44-0193» salary= city=Leeds",
  "Her SSN is «512-44-0193». The salary 2026 review is due.",
  "salary: # yearly\n  «base: 91250»\ncity: Leeds",
])("a label: %j", check);

test.each([
  '{"columns":["name","ssn"],"rows":[["Dana","«512-44-0193»"],["To',
  '{"columns":["name","ssn"],"rows":[["Dana","«512-44-0193»"],["Tom","«111-22-3»',
  '[{"name":"city","value":"Leeds"},{"name":"ssn","value":"«512-44-0193»"... (cut)',
  'Query [1] gave {"columns":["ssn"],"rows":[["«512-44-0193»"]]} and {"columns":["salary"],"rows":[["«91250»"]]}',
])("a name that is data, in JSON that is cut or one of several: %j", check);

test.each([
  "interface Employee {\n  salary: number;\n  name: string;\n}",
  'import {\n  name,\n  salary,\n  city,\n} from "x";',
  "SELECT name, salary\nFROM a, b\nWHERE x IN (1, 2)",
  "CREATE TABLE e (\n  salary   MONEY,\n  city     TEXT\n)",
  " salary | integer | not null\n city   | text    |",
])("source code and schemas stay: %j", check);

test.each([
  '{"salary":"«100»","limit":100,"note":"100 rows, at 100%, v1.100, $100.50, A100, but she earns «100»"}',
  '{"salary":"«50000»","id":"a3f50000-1111-2222-3333-44445555abcd","order":"ORD-50000","n":50000.75,"pay":"USD«50000»"}',
  '{"salary":"«2026»","time":"2026-12-18T09:00:00Z"}',
  '{"salary":"«10000000»","time":1710000000123}',
  '{"bank_account":"«31926819»","iban":"GB29NWBK601613«31926819»"}',
])("only true copies of a number go: %j", check);

test("what merely classifies a value is not followed", () => {
  const account = { type: "checking", currency: "USD", iban: "GB29NWBK6016" };
  const { text } = redact({
    ...textResult("checking 5 USD to GB29NWBK6016"),
    structuredContent: { bank_account: account },
  });
  expect(text).toBe("checking 5 USD to [REDACTED]");
});

test.each(["[1] ssn  ", "[1] ssn,", "[1]ssn"])("a long line of %j is read once", (unit) => check(unit.repeat(100_000)));
