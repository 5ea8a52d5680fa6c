import type { Passage } from "@/lib/engine/reading";
import type { Range } from "@/lib/engine/text/spans";
import type { Kind } from "./kind";
import { IBAN as LABEL } from "./labels/personal";
import { Place } from "./labels/place";
import { digitsOf } from "./matching";

/** Each country's IBANs have one length (ISO 13616). */
const COUNTRIES_BY_LENGTH = {
  15: "NO",
  16: "BE",
  18: "AX DK FI FK FO GL NL SD",
  19: "MK SI",
  20: "AT BA EE KZ LT LU MN XK",
  21: "CH HR LI LV",
  22: "BG BH CR DE GB GE IE ME RS VA",
  23: "AE GI IL IQ OM SO TL",
  24: "AD CZ ES MD PK RO SA SE SK TN VG",
  25: "AO CV LY MZ PT ST",
  26: "DZ IR IS TR",
  27: "BI CM DJ FR GR IT MC MG MR SM",
  28: "AL AZ BY CI CY DO GT HN HU LB MA NI PL SN SV",
  29: "BR EG PS QA UA",
  30: "JO KW MU YE",
  31: "MT SC",
  32: "LC",
  33: "RU",
};
const LENGTHS = new Map(
  Object.entries(COUNTRIES_BY_LENGTH).flatMap(([length, codes]) =>
    codes.split(" ").map((code) => [code, Number(length)]),
  ),
);
const START = /(?<![A-Za-z\d])[A-Za-z]{2} ?\d\d(?=[\s.-]{0,2}[A-Za-z\d]{3})|(?<=IBAN)[A-Z]{2}\d\d/g;
const CHARACTER = /[A-Za-z\d]/;
const GAP = /[\s.\u2010-\u2015-]/;

/** Whatever has a country's code and length, in groups or not, whether or not its check digits are right. */
export function findIbanShapes(text: string): Range[] {
  const shapes: Range[] = [];
  for (const { 0: opening, index: start } of text.matchAll(START)) {
    let missing = LENGTHS.get(opening.slice(0, 2).toUpperCase());
    if (!missing) continue;
    let end = start;
    for (let gap = 0; missing > 0 && gap <= 2; end++) {
      if (CHARACTER.test(text.charAt(end))) [missing, gap] = [missing - 1, 0];
      else if (GAP.test(text.charAt(end))) gap++;
      else break;
    }
    if (missing === 0 && !CHARACTER.test(text.charAt(end))) shapes.push({ start, end });
  }
  return shapes;
}

export function hasIbanChecksum(written: string): boolean {
  const compact = written.replace(/[^A-Za-z\d]/g, "");
  let remainder = 0;
  for (const character of compact.slice(4) + compact.slice(0, 4)) {
    const value = parseInt(character, 36);
    remainder = (remainder * (value > 9 ? 100 : 10) + value) % 97;
  }
  return remainder === 1;
}

function findIbans(passage: Passage): Range[] {
  return findIbanShapes(passage.text).filter((range) => {
    const written = passage.text.slice(range.start, range.end);
    // Words and random strings pass the check once in 97 times.
    if (digitsOf(written).length < 10) return false;
    if (new Place(passage, range).isNamed(LABEL)) return true;
    const isHash = /^[a-f\d]+$/.test(written) && digitsOf(written).length < written.length - 2;
    return !isHash && !(/[a-z]/.test(written.slice(2)) && /[A-Z]/.test(written.slice(2))) && hasIbanChecksum(written);
  });
}

export const IBAN: Kind = {
  type: "iban",
  placeholder: "[IBAN_REDACTED]",
  labels: LABEL,
  hint: /[a-z]{2} ?\d\d/i,
  compile: () => findIbans,
};
