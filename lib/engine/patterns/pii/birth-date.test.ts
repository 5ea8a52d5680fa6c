import { expect, test } from "vitest";
import { runPost } from "@/lib/testing/engine";
import { expectFound } from "@/lib/testing/pii";

test.each([
  "Geburtsdatum: ⟦7. März 2014⟧",
  "geb. am ⟦07.03.2014⟧ in Kiel",
  "Elle est née le ⟦1er août 2015⟧ à Lille",
  "Date de naissance : ⟦07/03/2014⟧",
  "Fecha de nacimiento: ⟦7 de marzo de 2014⟧",
  "nato il ⟦7 giugno 2014⟧",
  "Data de nascimento: ⟦07-03-2014⟧",
  "Geboortedatum ⟦7 mrt. 2014⟧",
  "Data urodzenia: ⟦7 października 2014⟧ r.",
  "Födelsedatum: ⟦2014-03-07⟧",
  "Fødselsdato: ⟦7. desember 2014⟧",
  "Syntymäaika ⟦7.3.2014⟧",
  "Дата рождения: ⟦7 марта 2014⟧ г.",
  "生年月日：⟦平成26年3月7日⟧",
  "BDAY;VALUE=date:⟦20140307⟧",
  "DOB (dd/mm/yyyy): ⟦07/03/14⟧, seen 09/03/2026",
  "D.O.B. ⟦07MAR2014⟧",
  "She was born in Porto on ⟦March 7th, 2014⟧ and moved on May 2, 2019.",
  "Born in Porto, ⟦March 7, 2014⟧",
  "Born in Porto and married May 2, 2019",
  "shipped,o_orderdate,last_login\n1999-03-07,1999-03-02,2001-04-05\n",
  "His birthday is ⟦March 7⟧.",
  '{"birthDate":"⟦20140307⟧","hireDate":"1999-03-07","birthplace":"1 May Street"}',
  "Row(dob=datetime.date(⟦2014, 3, 7⟧))",
  "pupil,born,joined\nOda,⟦2014-03-07⟧,2001-09-01\n",
  "⟦2014年3月7日⟧生まれ",
  "id,name,dob\n1,Oda,⟦2014-03-07⟧\n",
  "Oda Lind, ⟦1979-03-07⟧, Kiel",
  "Oda Lind (⟦03/07/1979⟧)",
  "Oda,⟦1979-03-07⟧,Kiel\nRui,⟦1981-11-23⟧,Porto",
  "- Oda: ⟦1979-03-07⟧\n- Rui: ⟦1981-11-23⟧",
])("%j", (marked) => expectFound("DOB", marked));

test.each([
  "## [1.4.0] - 2003-06-11",
  "0.9.2 / 2003-06-11\n==================",
  "2003-06-11  fixed the parser\n2003-05-02  first release",
  "Changelog\n\nThe parser came on 2003-06-11.",
  "Copyright (c) 2003 The Authors\nTerms of 2003-06-11 apply.",
  "// rewritten 2003-06-11",
  "[11/06/2003:10:15:32 +0000] GET /",
  "https://example.org/TR/2003-06-11/ and backup-2003-06-11.sql",
  '{"apiVersion":"2003-06-11","shipped_date":"1997-02-03","createdAt":"1997-02-03"}',
  "invoice,invoice_date,due\n7,1997-02-03,1997-03-03\n",
  "Bestelldatum: 1997-02-03",
  "new Date('1997-02-03') and 1970-01-01 and 1997-00-45",
])("leaves %j alone", (text) => expectFound("DOB", text));

test("a birth date in three parts is replaced, and the same small numbers elsewhere are not", () => {
  const { text } = runPost("pii_detection", '{"dob":{"day":17,"month":3,"year":2014},"limit":17,"since":2014}');
  const part = "[DOB_REDACTED]";
  expect(JSON.parse(text)).toEqual({ dob: { day: part, month: part, year: part }, limit: 17, since: 2014 });
});
