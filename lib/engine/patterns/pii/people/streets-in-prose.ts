import type { Range } from "@/lib/engine/text/spans";
import { streetForms, UNIT, type StreetForm } from "./street-forms";
import { anyOf, englishWords, fold, setOf } from "./words";

const REACH = 60;
const UNITS_AFTER = new RegExp(`^\\.?(?:(?:,? |,?\\r?\\n {0,8})(?:${UNIT})){1,3}`, "u");
const UNIT_BEFORE = new RegExp(`(?<![\\p{L}])(?:${UNIT}),? $`, "u");
const TOWN = String.raw`\p{Lu}[\p{L}.'-]+(?: \p{Lu}[\p{L}.'-]+){0,2}`;
const POSTCODE = String.raw`(?:\d{5}(?:-\d{4})?|[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}|[A-Z]\d[A-Z] ?\d[A-Z]\d|(?<=[A-Z]{2} )\d{4})\b`;
const TOWN_AND_POSTCODE = new RegExp(
  String.raw`^\.?(?:,\s{0,6}|\s{0,2}\n\s{0,6}| in )(?:(?:${TOWN},?\s{1,3}){1,3}${POSTCODE}|(?:[A-Z]{1,2}-)?(?:\d{5}|(?!19|20)\d{4}|\d{4} ?[A-Z]{2}|\d{3} \d\d|\d\d-\d{3}|\d{4}-\d{3}) \p{Lu}\p{Ll})`,
  "u",
);
const TOWN_AFTER = /^\.?(?:, | in )\p{Lu}\p{Ll}/u;
const SAYS_ADDRESS = new RegExp(
  `(?<!\\p{L})${anyOf(`(?<!(?:ip|mac|mail|memory|web|wallet|base|start)_)address(?:_is|_to|_was|:)? (?:lives?|lived|living|resides?|residing|located|situated)_(?:at|on)
    (?:ship|shipped|deliver|delivered|mailed|moved|moving)_to wohn(?:e|t|haft)(?:_in)?(?:_der)? (?:adresse|anschrift)(?:_ist|_lautet|_est|:)
    habite(?:_au)? viv[eo]_en dirección(?:_es|:) abit[ao]_in indirizzo(?:_è|:) woo?nt?_(?:op|aan) adres(?:_is|:) bor_på`)}\\s{1,4}$`,
  "iu",
);
const PREPOSITION = /(?:\b(?:at|to|from|on|in|is|of|au|à|en|op|der|på)|[:,]) $/i;
/** What a number before it belongs to, so that it is no house number. */
const NUMBERED =
  /\b(?:version|v|step|chapter|section|page|figure|table|line|error|status|http|top|windows|rfc|iso|port|january|february|march|april|may|june|july|august|september|october|november|december)\.? $/i;
const NEVER_IN_A_STREET = setOf(`
  am pm gb tb mb kb usb ssd hdd ghz percent million billion days hours minutes years things ways tips reasons steps is are
  to for with your you how what why that this and or not january february april june july september october november
  december jan feb mar apr jun jul aug sep oct nov dec wheel hard disk flash google`);

export type StreetFinder = (text: string) => Range[];

export function streetFinder(): StreetFinder {
  const forms = streetForms();
  const ordinary = new Set(englishWords(10, 20, 35));

  function isStreet(written: string, certainty: StreetForm["certainty"], before: string, after: string): boolean {
    const isPlaced = () => TOWN_AND_POSTCODE.test(after.replace(UNITS_AFTER, "")) || SAYS_ADDRESS.test(before);
    if (certainty === "bare" && !isPlaced() && !/^,? (?:Apt|Suite)\b\.? \d/.test(after)) return false;
    const words = (written.match(/\p{L}{2,}/gu) ?? []).map(fold);
    const startsWithNumber = /^\d/.test(written);
    if (startsWithNumber && NUMBERED.test(before)) return false;
    if (words.some((word) => NEVER_IN_A_STREET.has(word)) && (startsWithNumber || certainty === "bare")) {
      return certainty !== "bare" && isPlaced();
    }
    // "in 1998 Wall Street fell", "on the 12 Dr Lee said"
    const hasYear = /^(?:1[89]|20)\d\d\b/.test(written) || /\D (?:19|20)\d\d$/.test(written);
    if (hasYear && /\b(?:in|since|by|until|the|of) $/i.test(before) && !isPlaced()) return false;
    if (/ (?:Dr|St)$/.test(written) && /^\.? \p{Lu}\p{Ll}+(?:['’]s| \p{Ll})/u.test(after) && !PREPOSITION.test(before))
      return false;
    if (certainty !== "likely" || isPlaced() || UNITS_AFTER.test(after)) return true;

    const hasName = words.some((word) => !ordinary.has(word));
    const follows = PREPOSITION.test(before);
    if (!startsWithNumber)
      return hasName && !hasYear && !written.startsWith("via")
        ? follows || TOWN_AFTER.test(after) || /weg |^Via /.test(written)
        : /^via \p{Lu}\p{Ll}+ \p{Lu}\p{Ll}+,? \d/u.test(written) && /\bin $/.test(before);
    if (
      /^ \p{Lu}/u.test(after) ||
      /\b\p{Lu}{2,}\b.*\p{Ll}|\p{Ll}.*\b\p{Lu}{3,}\b|\p{Ll}\p{Lu}/u.test(written.replace(/\bMa?c|\b[NS][EW]\b/g, ""))
    )
      return false;
    const hints = [
      hasName,
      follows,
      /\bat $/.test(before),
      TOWN_AFTER.test(after),
      /^\d{3}/.test(written) && !hasYear,
      /\b(?:Court|Ct|Place|Pl|Way|Close|Square|Sq|Circle|Cir|Gardens|Grove|Plaza|Trail|Alley)$/.test(written),
    ];
    return hints.filter(Boolean).length >= 2 && (hasName || follows || TOWN_AFTER.test(after));
  }

  return (text) => {
    const found: Range[] = [];
    let taken: Uint8Array | undefined;
    for (const { pattern, certainty } of forms) {
      pattern.lastIndex = 0;
      for (let match; (match = pattern.exec(text));) {
        const [start, end] = [match.index, pattern.lastIndex];
        if (taken?.subarray(start, end).includes(1)) continue;
        const before = text.slice(Math.max(0, start - REACH), start);
        const after = text.slice(end, end + 2 * REACH);
        if (!isStreet(match[0], certainty, before, after)) continue;
        const street = {
          start: start - (UNIT_BEFORE.exec(before)?.[0].length ?? 0),
          end: end + (UNITS_AFTER.exec(after)?.[0].length ?? 0),
        };
        found.push(street);
        (taken ??= new Uint8Array(text.length)).fill(1, street.start, street.end);
      }
    }
    return found;
  };
}
