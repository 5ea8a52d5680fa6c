import { describe, test } from "vitest";
import { expectFound } from "@/lib/testing/pii";

describe("ssn", () => {
  test.each([
    "SSN ⟦204 81 9372⟧ on file",
    "SSN of spouse ⟦204 81 9372⟧",
    "Your SSN? ⟦204819372⟧",
    "Her social is ⟦204 81 9372⟧",
    "SS# ⟦204819372⟧",
    "The social security number of the applicant is ⟦204819372⟧.",
    "Sozialversicherungsnummer: ⟦65 070379 L 004⟧",
    '{"employee_id":"⟦204-81-9372⟧","spouseSSN":"⟦204.81.9373⟧"}',
    "name,ssn,zip\nOda,⟦204819372⟧,204819999\n",
  ])("%j", (marked) => expectFound("SSN", marked));

  test.each(["part no. 204-81-9372", "format 000-00-0000", '{"ssn_verified_at":"1797595200"}'])(
    "leaves %j alone",
    (text) => expectFound("SSN", text),
  );
});

describe("iban", () => {
  const options = { types: ["iban", "credit_card", "phone_number"] };
  test.each([
    "Pay ⟦DE89 3704 0044 0532 0130 00⟧ by Friday",
    "⟦BE68 5390 0754 7034⟧ THEN ⟦NO9386011117947⟧.",
    "to ⟦gb29 nwbk 6016 1331 9268 19⟧ from ⟦nl91abna0417164300⟧",
    "⟦FR14-2004-1010-0505-0001-3M02-606⟧",
    "IBAN⟦CH9300762011623852957⟧",
    "IBAN: ⟦DE00 3704 0044 0532 0130 00⟧ has a slip in it",
  ])("%j", (marked) => expectFound("IBAN", marked, options));

  test.each(["DE00370400440532013000", "DE89 3704 0044", "xDE89370400440532013000", "VAT DE204819372"])(
    "leaves %j alone",
    (text) => expectFound("IBAN", text, options),
  );

  test("it is off by default", () => expectFound("IBAN", "DE89370400440532013000"));
});

describe("national_id", () => {
  const options = { types: ["national_id"] };
  test.each([
    "Passport no. ⟦K20481937⟧ issued 2019-04-02",
    "Reisepassnummer: ⟦C01X00T47⟧",
    "Driver's license ⟦L204-8193-7264⟧ expires soon",
    "driving licence number is ⟦LINDO753079OL9AB⟧",
    "Tax ID: ⟦20-4819372⟧.",
    "Steuer-ID ⟦20 481 937 264⟧",
    "NI number ⟦QQ 20 48 19 C⟧ AND more",
    "DNI ⟦20481937A⟧, PESEL ⟦79030720481⟧, BSN: ⟦204819372⟧",
    "Паспорт: ⟦45 07 204819⟧",
    "マイナンバー：⟦2048 1937 2645⟧",
    '{"passportNumber":"⟦204819372⟧","passport_expiry":"20290402","nationalId":"⟦790307-2048⟧"}',
    "SIN ⟦130 692 544⟧, but sin 130 692 545",
    "Seen: ⟦RSSMRA85T10A562S⟧, ⟦390.533.447-05⟧, ⟦756.9217.0769.85⟧, ⟦131052-308T⟧, ⟦X2482300W⟧",
    "name,passport,seat\nOda,⟦K20481937⟧,204819A\n",
  ])("%j", (marked) => expectFound("NATIONAL_ID", marked, options));

  test.each([
    "390.533.447-06 and RSSMRA85T10A562T",
    '"passport": "^0.7.0", passport 2019-04-02, passport fee 130.00',
    "license 20481937, tax 20481937, id number 20481937",
  ])("leaves %j alone", (text) => expectFound("NATIONAL_ID", text, options));
});
