import { describe, expect, test } from "vitest";
import { runPost } from "@/lib/testing/engine";

const redact = (text: string) => runPost("pii_detection", text, { types: ["street_address"] }).text;
/** What stands between « and » must go, and nothing else. */
const check = (marked: string) =>
  expect(redact(marked.replace(/[«»]/g, ""))).toBe(marked.replace(/«[^»]*»/g, "[ADDRESS_REDACTED]"));

describe("in prose", () => {
  test.each([
    "Send it to «418 N. Alder St., Apt 4B», Tacoma, WA 98403.",
    "We moved to «Flat 3, 27A Holloway Road», London N7 8JP.",
    "«77 W 66TH ST STE 210»",
    "The keys are at «88 Juniper Hollow» until Friday.",
    "Mail goes to «P.O. Box 4417» or «Postfach 10 20 30».",
    "i live at «42 larch way» now",
    "She rents a room on «Maple Avenue».",
    "> «Parkova 19\n> Suite 380»\n> Maribor",
    "Lieferung an die «Friedrich-Ebert-Straße 12a», die «Kölner Str. 7» und den «Lindenweg 14».",
    "Er zieht um: «Am Mühlbach 3», 79098 Freiburg",
    "«Keizersgracht 123», «Storgatan 5», «Nørrebrogade 44», «Koskikatu 25»",
    "J'habite au «14 bis, rue de la République», 69002 Lyon.",
    "Vive en «Calle de Alcalá 45, 3º B», Madrid.",
    "Abita in «Via Giuseppe Garibaldi, 18», Torino.",
    "Vai para a «Rua das Flores, 210», Porto.",
    "Mieszka przy «ul. Marszałkowska 84/92».",
    "送り先は«東京都渋谷区神南1丁目2-3»です。",
  ])("%s", check);

  test.each([
    "The 5 Key Points from the 2024 Winter Summit",
    "404 Not Found, 502 Bad Gateway",
    "We need 2 Hard Drive bays and a 10 Year Road Map.",
    "In 1987 Wall Street fell, and so did shops on Main Street.",
    "Upgrade to Spring 5 via Port 8080, see Section 4 Main Points.",
    "On August 4, 1753 Lodge members met.",
    "Smith et al. Nature 12",
  ])("leaves %j alone", check);
});

describe("under a label", () => {
  test.each([
    '{"address":"«Kesk 53, 51004 Tartu»","city":"Tartu"}',
    '{"Anschrift":"«Im Winkel 2, Ulm»","住所":"«大阪府堺市堺区南瓦町»"}',
    '{"street":"«Oak Hollow»","house_number":"«12»","quantity":"12"}',
    '{"address_line_2":"«Unit 7»"}',
    '{"address":{"line1":"«Kesk 53»","city":"Tartu"}}',
    "BEGIN:VCARD\nADR;TYPE=home:;;«Kesk 53;Tartu;;51004»\nEND:VCARD",
    "address: port 80\naddr = 4096\nstreet: The name of the street",
    '{"address":"10.2.0.4:8080","ip_address":"Host 4","email_address":"a@example.org"}',
    '{"address":"0x52908400098527886E0F7030069857D2E4169EE7","addr":"0x7ffe5367e044"}',
    '{"address":"bc1qar0srrr7xfkvy5l643lydnw9re59gtzz","street":"string","adresse":"/run/app 2/socket"}',
  ])("%s", check);
});
