import { getCountries, getExampleNumber } from "libphonenumber-js";
import examples from "libphonenumber-js/mobile/examples";
import { expect, test } from "vitest";
import { piiDetectionSchema } from "@/lib/contracts/hooks/patterns/pii-detection";
import { REGIONS } from "@/lib/contracts/hooks/patterns/regions";
import { runPost } from "@/lib/testing/engine";
import { expectFound } from "@/lib/testing/pii";

test.each([
  "Handynummer: ⟦0171 3920045⟧",
  "Meine Telefonnummer lautet ⟦089/99998-120⟧, danke",
  "Tél. : ⟦01 99 00 27 41⟧",
  "Mon numéro de portable est le ⟦06.39.98.12.70⟧.",
  "Teléfono móvil: ⟦612 04 57 81⟧",
  "Cellulare ⟦347 0192837⟧",
  "Telefone: ⟦(11) 96123-0458⟧",
  "Telefoonnummer: ⟦06-20481937⟧",
  "tel. kom. ⟦512 048 193⟧",
  "Mobilnummer: ⟦070-174 06 35⟧",
  "Tlf. ⟦20 48 19 37⟧",
  "Puhelinnumero ⟦040 2048193⟧",
  "Телефон: ⟦8 (495) 204-81-93⟧",
  "携帯は⟦080-2048-1937⟧です",
  "TEL;TYPE=CELL,VOICE:⟦0161 496 0732⟧",
  "telephoneNumber: ⟦2125550177⟧\nroomNumber: 2048193",
  '{"billing_phone":"⟦2125550177⟧","phone2":"⟦0161 496 0732⟧","phone_id":"20481937","phoneCount":20481937}',
  '{"caller_id":"⟦2125550177⟧"}',
  "Phone? ⟦2125550177⟧",
  "Phone: ⟦2125550177⟧ $20 a month",
  "Oda, ⟦212-555 0177⟧, ⟦+420 123 456 780⟧",
  "7\tOda\t⟦212 555 0177⟧\t4200\t12",
  "Please text Oda at ⟦2125550177⟧",
  "Tu peux rappeler Oda au ⟦06 39 98 12 70⟧",
  "T ⟦06-20481937⟧ | mob ⟦0491 570 156⟧",
  "Phone:\n⟦0161 496 0732⟧\n",
  "Phone: ⟦0161 496 0732⟧ / Fax: ⟦0161 496 0733⟧",
  "Phone ⟦555-0177⟧ 09:30 to 17:00",
  "The phone number of the night desk is ⟦2125550177⟧.",
  '<a href="tel:⟦2125550177⟧">',
  "Call the depot on ⟦0161 496 0732⟧ before noon",
  "Ask about your order on ⟦212-555-0177⟧",
  "⟦(212)555-0177x204⟧, ⟦212.555.0178 ext. 31⟧ or ⟦1-800-555-0179⟧",
  "⟦212 555 0177⟧ is the desk",
  "⟦+44 (0)161 496 0732⟧, ⟦+49 30 23125-770⟧, ⟦+33 6 39 98 12 70⟧, ⟦+81-3-2048-1937⟧, ⟦+447700900482⟧",
  "⟦(+351) 912 048 193⟧ and ⟦+7 (912) 204-81-93⟧ and ⟦+1.2125550177⟧",
  "⟦+44 161 496 0732⟧ 2026 onwards",
  "From abroad ⟦0044 161 496 0732⟧, ⟦011 44 161 496 0733⟧ or ⟦001-212-555-0177x88⟧",
  '{"id":"⟦+12125550177⟧"}',
  "name,mobile,points\nOda,⟦0171 3920045⟧,20481937\nRui,⟦912048193⟧,20481938\n",
  '{"phone":{"home":"⟦0161 496 0732⟧","id":"2125550177"}}',
])("%j", (marked) => expectFound("PHONE", marked));

test.each([
  "0161 496 0732 is not of the default region",
  "phone verified 2026-03-01, call at 2026-03-02 14:05:11",
  "iPhone 20481937 sold; microphone 20481937",
  "mobile revenue is 12 400 000",
  "function call 1797595200 took 20481937 ns",
  "  914 root  20   0  212 555 4177  312 S",
  "sizes 256 512 1024",
  "balance +1 204 819, moved +12.204819, offset +0100, x+20481937264",
  "+48.2048193 +16.3720481",
  "UPC 0012048193726 and 00000010: 0044 1614 9607 3200",
  "invoice no. 212-555-0177",
  '<path d="M204 812-2048 193c.5 212.555-4177z"/>',
])("leaves %j alone", (text) => expectFound("PHONE", text));

test.each([
  ["GB", "Try ⟦07700 900482⟧ or ⟦(0161) 496 0732⟧ or ⟦01614960733⟧, not 1614960734 or 212-555-0177"],
  ["GB", "2026-03-01 ⟦0161 496 0732⟧"],
  ["DE", "Unter ⟦030 23125 770⟧ oder ⟦0171/3920045⟧, am 01.03.2026, für 20.481.937 € und 20481937 Stück, PLZ 04109"],
  ["FR", "Marc (⟦06 39 98 12 70⟧) a payé 1 204 819 €"],
  ["ES", "Es el ⟦612 04 57 81⟧, y son 612 045 781 € o 612.045.781"],
  ["JP", "⟦03-2048-1937⟧まで"],
  ["IN", "Ravi, ⟦98204 81937⟧"],
])("in %s: %j", (region, marked) => expectFound("PHONE", marked, { regions: [region] }));

test("every region's example is found in its international form, and from six digits up in its national one", () => {
  const missed = getCountries().flatMap((region) => {
    const number = getExampleNumber(region, examples);
    const isFound = (written, regions) =>
      runPost("pii_detection", `Oda (${written}) is away`, { regions, types: ["phone_number"] }).text ===
      "Oda ([PHONE_REDACTED]) is away";
    return [
      ...(number.nationalNumber.length < 6 || isFound(number.formatNational(), [region])
        ? []
        : [`${region} ${number.formatNational()}`]),
      ...(isFound(number.formatInternational(), []) ? [] : [number.formatInternational()]),
    ];
  });
  expect(missed).toEqual([]);
});

test("the regions that may be chosen are those that have a numbering plan", () => {
  expect(REGIONS).toEqual(getCountries());
  expect(piiDetectionSchema.safeParse({ regions: ["UK"] }).error.issues[0].message).toContain("two-letter code");
});
