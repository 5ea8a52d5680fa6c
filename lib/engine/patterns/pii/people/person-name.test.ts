import { describe, expect, test } from "vitest";
import { scrubValues } from "@/lib/engine/scrub";
import { runPost } from "@/lib/testing/engine";

const redact = (text: string) => runPost("pii_detection", text, { types: ["person_name"] }).text;
/** What stands between « and » must go, and nothing else. */
const check = (marked: string) =>
  expect(redact(marked.replace(/[«»]/g, ""))).toBe(marked.replace(/«[^»]*»/g, "[NAME_REDACTED]"));

describe("in prose", () => {
  test.each([
    "The refund for «Helen Okoro» was approved.",
    "«Tomasz Wiśniewski» and «Sanne van den Broek» share the desk.",
    "It was signed by «J. R. Patel», «Jean-Luc O'Connor» and «Fatima al-Rashid».",
    "Ask Dr. «Vrzalik» or Mrs «Strange».",
    "Hi «Priyanka»,\nthe parcel left today.\n\nKind regards,\n«Oisín»",
    "Author: «Qwyll Zandrovik» <q@example.org>",
    "My name is «Ylvarra».",
    "«Ingrid Vantongeren» opened the case. Later «Vantongeren» closed it.",
    "Present: «Okafor, Miriam»",
    "Cardholder «MARIA GONZALEZ» paid twice.",
    "hey «jessica», can you ask «brian wilson» about it?",
    "Sehr geehrte Frau «Özdemir», Ihre Bestellung ist unterwegs.",
    "El cliente «José María Fernández de la Torre» llamó ayer.",
    "«田中»さんと«佐藤 翔太»が出席します。仕様は同様です。",
    "The keys are with «Debra Day» now.",
  ])("%s", check);

  test.each([
    "The contract with Wagner Inc and Garza and Sons ends in May.",
    "Hart, Lewis and Webb audited the Martin Luther King Foundation.",
    "The invoice from Anderson, Walls and Duncan is late.",
    "We opened offices in Charlotte, San Antonio and Lake Louise.",
    "Deliveries go to 7564 Thomas Brooks on Monday.",
    "Release Notes\nGetting Started\nMax Size\nGrant Access\nMark As Read",
    "Will you mark the rose beds? Hope is not a plan.",
    "Hi Team, Dear Customer, Hello World",
    "The Jenkins build uses the Levenshtein distance.",
    "import { Ada, Julia } from './Martin/Taylor.js';\nconst parser = new Pratt(Ada.lexer);\nDr.Walker(tree);",
    "2026-03-01 INFO started in 20 ms. Listening\n2026-03-01 WARN lost Cassandra after retry=3",
  ])("leaves %j alone", check);
});

describe("under a label", () => {
  test.each([
    '{"first_name":"«Xqirra»","lastName":"«Vroomtal»","status":"Active"}',
    '{"Nachname":"«Zwölfer»","prénom":"«Maëlys»","氏名":"«勅使河原 玄»"}',
    '{"surname":"«de la Cruz»"}',
    '{"assignee":"«Qwyll Zandrovik»","reporter":"Unassigned","owner":"Platform Team"}',
    '{"name":"«Helen Okoro»"}',
    '{"name":{"first":"«Xqirra»","last":"«Vroomtal»"},"company":{"name":"Morgan Stanley"},"page":{"last":"Zq"}}',
    "id,firstName,lastName,company\n1,«Xqirra»,«Vroomtal»,Morgan Stanley",
    "Name: «Qwyll Zandrovik»\nPhone: none\nNote: «Zandrovik» is away",
    "Company: Acme, ask for «Helen Okoro»",
    "BEGIN:VCARD\nN:«Vroomtal;Xqirra»;;;\nFN:«Xqirra Vroomtal»\nEND:VCARD",
    "interface User {\n  firstName: GivenName;\n  author: Writer;\n}\nconst user = { surname: lname, lastName: row.last };",
    "const users = [{ id: 1, name: 'Alice' }];\ngreet(users); // Hello, Alice!",
    "name: Build And Test\nfirst_name: The name that the user goes by",
    '{"customerName":"«Xqirra Vroomtal»"}',
    '{"name":"Quarterly Report","author":"dependabot[bot]","user":"hokoro"}',
    '{"file_name":"Helen Okoro","company":"Morgan Stanley","product name":"Earl Grey"}',
    '{"firstName":"First name","lastName":"string","surname":null}',
  ])("%s", check);
});

describe("copies", () => {
  test("of a name go wherever they stand", () => {
    expect(redact('{"surname":"Vroomtal","path":"/exports/Vroomtal.pdf"}')).not.toContain("Vroomtal");
  });

  test.each([
    "Thanks, «Will». Will the fix ship today?",
    '{"first_name":"«May»","note":"May is the busiest month"}',
    '{"first_name":"«Mark»","action":"Mark as read"}',
  ])("of a name that is an ordinary word stay: %s", check);

  test("such a name is still kept out of the audit", () => {
    const { sensitive } = runPost("pii_detection", '{"first_name":"Mark"}', { types: ["person_name"] });
    const recorded = scrubValues({ first_name: "Mark", action: "Mark as read" }, sensitive);
    expect(recorded).toEqual({ first_name: "[REDACTED]", action: "Mark as read" });
  });
});

test("a name is found at the end of a long text", () => {
  expect(redact(`${"Aa Bb ".repeat(20_000)}. Ask Helen Okoro.`).slice(-21)).toBe(" Ask [NAME_REDACTED].");
});
