import type { Labelled, Vocabulary } from "@/lib/engine/reading";
import { underLabel } from "@/lib/engine/text/labelled-value";
import type { Range } from "@/lib/engine/text/spans";
import type { Found, Kind } from "@/lib/engine/patterns/pii/kind";
import { streetFinder } from "./streets-in-prose";
import { anyOf, plainLabel, setOf } from "./words";

const STREET =
  anyOf(`street(?:_?(?:address|name|line))? addr(?:ess)?_?line stra(?:ß|ss)e(?:_(?:und_)?(?:hausnummer|nr))? rue calle
  rua logradouro straat(?:naam)? ulica gatuadress katuosoite улица 番地`);
const ADDRESS =
  anyOf(`(?:home|billing|shipping|mailing|postal|delivery)?address(?:es)? addr adr (?:ship|bill|deliver)_?to
  residence \\p{L}{0,12}(?:anschrift|adresse) adresse_(?:postale|de_livraison|de_facturation) direccion domicilio indirizzo
  endereco morada adres adress osoite адрес \\p{L}{0,4}住所 所在地`);
const LABEL = new RegExp(`(?:^| )(?:(${STREET})|${ADDRESS})(?: \\d)?$`, "u");
const HOUSE_NUMBER = /(?:^| )(?:(?:house|building|street) ?(?:number|num|no)|h[au][ui]snummer)$/;
const OTHER_ADDRESS =
  /\b(?:e? ?mail|ip|ipv \d|mac|web|wallet|contract|memory|server|host|remote|local|bind|listen|proxy|base|network)/;
const MAY_BE_LABEL =
  /add?r|street|house|building|snummer|stra(?:ß|ss|at)|ru[ea]\b|calle|logradouro|ulica|osoite|(?:ship|bill|deliver).?to|residence|anschrift|direcci|domicilio|indirizzo|endere|morada|улица|адрес|住所|所在地|番地/i;

const MAX_LENGTH = 200;
/** Words and short numbers. An IP, mail, wallet or memory address has other signs, and so has code. */
const POSTAL = /^[\p{L}\p{M}\d\s.,;'’#/º°〒−・&–-]+$/u;
const NOT_POSTAL =
  /\d\.\d|\p{Ll}\.\p{Ll}{2}|\b0x|(?:\d\p{LC}+){2}\d|\d{8}|\/\p{Ll}{2,}\/|^\/|\p{L}{5}\. \p{Lu}\p{Ll}* \p{Ll}+ \p{Ll}/u;
const NO_VALUE = setOf("string text null none unknown undefined optional required address street line");

function labelOf(label: string): "street" | "address" | "number" | undefined {
  if (label.length > 60 || !MAY_BE_LABEL.test(label)) return undefined;
  const plain = plainLabel(label);
  if (HOUSE_NUMBER.test(plain)) return "number";
  const match = LABEL.exec(plain);
  if (!match || OTHER_ADDRESS.test(plain.replace("mailing", ""))) return undefined;
  return match[1] || /\d$/.test(plain) ? "street" : "address";
}

const LABELS: Vocabulary = { mayBeIn: (text) => MAY_BE_LABEL.test(text), has: (label) => labelOf(label) !== undefined };

export const STREET_ADDRESS: Kind = {
  type: "street_address",
  placeholder: "[ADDRESS_REDACTED]",
  hint: /\d|Street|Road|Avenue|Lane|Boulevard|Drive|tra(?:ß|ss|at)|gatan|vägen|丁目|\/n/,
  labels: LABELS,
  compile() {
    const findStreets = streetFinder();
    return ({ text, values }) => [...findStreets(text), ...values.flatMap((value) => addressUnder(text, value))];
  },
};

/** The whole of a labelled value, with its town and postcode, if it can be a postal address. */
function addressUnder(text: string, value: Labelled): Found[] {
  const label = labelOf(value.label);
  if (!label || value.end - value.start > MAX_LENGTH) return [];

  const range = trimmed(text, value);
  const written = text.slice(range.start, range.end);
  if (label === "number")
    return !value.isOuter && /^\d{1,5}(?: ?[A-Za-z])?$/.test(written)
      ? [{ ...range, onlyAs: underLabel(value.label, written) }]
      : [];
  if (!POSTAL.test(written) || NOT_POSTAL.test(written) || labelOf(written)) return [];

  if (/\p{sc=Han}/u.test(written))
    return (value.isOuter ? /\d/ : /[都道府県市区町村郡路]|\d/).test(written) && written.length >= 4 ? [range] : [];
  const words = written.match(/\p{L}{2,}/gu) ?? [];
  if (words.every((word) => NO_VALUE.has(word.toLowerCase()))) return [];
  const lower = words.filter((word) => /^\p{Ll}/u.test(word)).length;
  if (/(?:^|[\s,;#.])\d{1,6}[A-Za-z]?(?:$|[\s,;/-])/.test(written)) {
    if (lower === words.length && (words.length === 1 || /\p{L}\d/u.test(written)) && !/^\d/.test(written)) return [];
    return lower <= Math.max(words.length / 2, /^\d/.test(written) ? 3 : 2) ? [range] : [];
  }
  // A street may have its number in another field. Its name alone may be an ordinary word.
  // In "4 Elm Street, Leeds", the word "Street" is no heading.
  if (/\p{L} street, ?$/iu.test(text.slice(Math.max(0, range.start - 10), range.start))) return [];
  const isName = label === "street" && !value.isOuter && lower <= words.length / 2 && !/\p{Ll}\p{Lu}|\d/u.test(written);
  return isName ? [words.length > 1 ? range : { ...range, onlyAs: underLabel(value.label, written) }] : [];
}

function trimmed(text: string, { start, end }: Range): Range {
  while (start < end && /[\s;"']/.test(text.charAt(start))) start++;
  while (end > start && /[\s;,."']/.test(text.charAt(end - 1))) end--;
  return { start, end };
}
