import type { Passage } from "@/lib/engine/reading";
import type { Range } from "@/lib/engine/text/spans";
import { findIds } from "./id-forms";
import type { Kind } from "./kind";
import { DOCUMENT, SERIAL } from "./labels/harmless";
import { SSN as LABEL } from "./labels/personal";
import { Place } from "./labels/place";
import { digitsOf, rangesOf } from "./matching";
import { isInDrawing } from "./surroundings";

const DASH = "[-\\u2010-\\u2015]";
const DASHED = new RegExp(`(?<!\\d|\\d-)\\d{3}${DASH}\\d{2}${DASH}\\d{4}(?!\\d|-\\d)`, "g");
/** In this form, the label may be a few words back, as in "SSN of spouse". */
const NINE_DIGITS = /^\d{3}([ .\xa0]?)\d\d\1\d{4}$/;
const LAST_WORDS = /[^\d,]{1,32}$/;

function findSsns(passage: Passage): Range[] {
  const { text } = passage;
  const dashed = rangesOf(text, DASHED, (match, range) => {
    const place = new Place(passage, range);
    if (/^0+$/.test(digitsOf(match))) return false;
    return place.isNamed(LABEL) || !(place.isRuledOutBy(DOCUMENT) || isInDrawing(text, range));
  });
  const labelled = findIds(text, (id, range) => {
    // A number column drops the zeros that an SSN may start with.
    if (digitsOf(id).length < 7 || /^SSN\b/.test(id)) return false;
    const place = new Place(passage, range);
    if (NINE_DIGITS.test(id) && LABEL.has(LAST_WORDS.exec(place.words)?.[0] ?? "")) return true;
    return place.follows(LABEL) || place.leadsValueOf(LABEL) || (place.isInside(LABEL) && !place.isRuledOutBy(SERIAL));
  });
  // Within a run of other numbers, the dashed form says where it ends.
  const starts = new Set(dashed.map(({ start }) => start));
  return [...dashed, ...labelled.filter(({ start }) => !starts.has(start))];
}

export const SSN: Kind = {
  type: "ssn",
  placeholder: "[SSN_REDACTED]",
  labels: LABEL,
  hint: /[-\u2010-\u2015]\d\d[-\u2010-\u2015]\d{4}/,
  otherLabels: [SERIAL],
  compile: () => findSsns,
};
