// Whether words in the form of a street are one.
import { UNIT, type StreetForm } from "./street-forms";
import { anyOf, fold, setOf } from "./words";

export const UNITS_AFTER = new RegExp(`^\\.?(?:(?:,? |,?\\r?\\n[^\\p{L}\\d\\n]{0,8})(?:${UNIT})){1,3}`, "u");
const DWELLING_AFTER = /^,?(?: |\r?\n\W{0,8})(?:Apt\.? \d|Apartment \d|Suite \d{3}|Lgh\.? \d|Leil\.? \d)/;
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
const SAYS_HOME =
  /\b(?:liv(?:e|es|ed|ing)|resid\w+|home|house|apartment|flat|room|property|address|located|moved?|deliver\w*|ship\w*|send|sent|wohn\w*|woont?|bor)\b[^.]*$/i;
const PREPOSITION = /(?:\b(?:at|to|from|on|in|is|of|au|à|en|op|der|på)|[:,]) $/i;
/** What a number before it belongs to, so that it is no house number. */
export const NUMBERED =
  /\b(?:version|v|step|chapter|section|page|figure|table|line|error|status|http|top|windows|rfc|iso|port|january|february|march|april|may|june|july|august|september|october|november|december)\.? $/i;
const NEVER_IN_A_STREET = setOf(`
  am pm gb tb mb kb usb ssd hdd ghz percent million billion days hours minutes year years things tips reasons steps is are
  to for with your you how what why that this and or not january february april june july september october november
  december jan feb mar apr jun jul aug sep oct nov dec wheel hard disk  flash`);

/** Words in a street's form, with the text on each side. */
export interface StreetCandidate {
  readonly written: string;
  readonly certainty: StreetForm["certainty"];
  readonly before: string;
  readonly after: string;
}

/** `ordinary` holds the words of English. */
export function isStreet(candidate: StreetCandidate, ordinary: ReadonlySet<string>): boolean {
  const { written, certainty, before, after } = candidate;
  const isPlaced = TOWN_AND_POSTCODE.test(after.replace(UNITS_AFTER, "")) || SAYS_ADDRESS.test(before);
  if (certainty === "bare" && !isPlaced && !DWELLING_AFTER.test(after)) return false;
  const startsWithNumber = /^\d/.test(written);
  if (startsWithNumber && NUMBERED.test(before)) return false;
  const words = (written.match(/\p{L}{2,}/gu) ?? []).map(fold);
  const hasOddWord = words.some(
    (word, index) => NEVER_IN_A_STREET.has(word) && (index > 0 || !written.startsWith("Am ")),
  );
  if (certainty === "bare") return !hasOddWord && !/\b(?:May|March|August) \d/.test(written);
  if (certainty === "unnumbered")
    return !hasOddWord && !/^(?:Wall|The) /.test(written) && (isPlaced || SAYS_HOME.test(before));
  if (isPlaced) return true;
  if ((hasOddWord && startsWithNumber) || isSomethingElse(candidate)) return false;
  if (certainty === "sure" || UNITS_AFTER.test(after)) return true;

  const hasName = words.some((word) => !ordinary.has(word));
  return startsWithNumber ? hasEnoughHints(candidate, hasName) : hasName && isLikelyBeforeNumber(candidate);
}

const hasYear = (written: string) => /^(?:1[89]|20)\d\d\b|\D (?:19|20)\d\d$/.test(written);

/** "in 1998 Wall Street fell", "by 12 Noon Dr Lee had left" */
function isSomethingElse({ written, before, after }: StreetCandidate): boolean {
  if (hasYear(written) && /(?:\b(?:in|since|by|until|the|of)|\d,) $/i.test(before)) return true;
  return / (?:Dr|St)$/.test(written) && /^\.? \p{Lu}\p{Ll}+(?:['’]s| \p{Ll})/u.test(after) && !PREPOSITION.test(before);
}

/** "Lindenweg 4" is a street, but "Spring 5" and "via Port 80" are not. */
function isLikelyBeforeNumber({ written, before, after }: StreetCandidate): boolean {
  if (hasYear(written)) return false;
  if (/^(?:Am|An|Auf|Im|In|Zum|Unter) /.test(written)) return TOWN_AFTER.test(after) || /\d[a-z]$/.test(written);
  if (written.startsWith("via")) return /\b(?:in|di|a) $/.test(before);
  return (
    /(?:weg|veg|väg|vei|damm|ufer) ?\d|^(?:Via|Avenue|Boulevard) /.test(written) ||
    /\b(?:at|to) $/.test(before) ||
    /\b(?:am|im|der|op|på) $/.test(before) ||
    TOWN_AFTER.test(after)
  );
}

/** Most of the postal service's suffixes are ordinary words: "5 Key Points" has the form of a street. */
function hasEnoughHints({ written, before, after }: StreetCandidate, hasName: boolean): boolean {
  const hasOddCapitals = /\b\p{Lu}{2,}\b.*\p{Ll}|\p{Ll}.*\b\p{Lu}{2,}\b|\p{Ll}\p{Lu}/u;
  if (/^ \p{Lu}/u.test(after) || hasOddCapitals.test(written.replace(/\bMa?c|\b[NS][EW]\b/g, ""))) return false;
  const telling = [hasName, /\w $/.test(before) && PREPOSITION.test(before), TOWN_AFTER.test(after)].filter(
    Boolean,
  ).length;
  const supporting = [
    /\bat $/.test(before),
    /^\d{3}/.test(written) && !hasYear(written),
    /\b(?:Court|Ct|Place|Pl|Way|Close|Square|Sq|Circle|Cir|Gardens|Grove|Plaza|Trail|Alley)$/.test(written),
  ].filter(Boolean).length;
  return telling >= 1 && telling + supporting >= 2;
}
