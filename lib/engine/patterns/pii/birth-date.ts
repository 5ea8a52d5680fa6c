import type { Passage } from "@/lib/engine/reading";
import { underLabel } from "@/lib/engine/text/labelled-value";
import type { Range } from "@/lib/engine/text/spans";
import { NUMERIC_DATE, OTHER_DATE, yearOf } from "./dates";
import type { Found, Kind } from "./kind";
import { DOCUMENT, EVENT } from "./labels/harmless";
import { BIRTH, DATE_PART } from "./labels/personal";
import { Place } from "./labels/place";
import { rangesOf } from "./matching";
import { isHistory, lineAfter, lineBefore } from "./surroundings";

/** With no label, a later date is far more likely to be when something happened. */
const UNLABELLED_MIN_AGE = 18;
const OLD_DATE = /(?:19\d|20[01])\d\\*[-/]\d\d?\\*[-/]\d|[-/]\d\d?\\*[-/](?:19\d|20[01])\d/;
/** Where calendars start, and what programs store for "unknown". */
const EPOCH = /^(?:(?:19(?:00|01|04|70|80)|200[01])\D0?1\D0?1|0?1\D0?1\D(?:1900|1970)|1969\D12\D31)$/;

/** A comment, a heading, a line that names a version, or the inside of a file's name or a URL. */
const BEFORE_RECORD =
  /^\s*(?:\/[/*]|#|\*\s|;;|--\s|\.\\")|\s\/[/*] |(?<![\d.])\d+\.\d+[\w.+~-]*\W{1,6}$|[\w/][-_:.#]$|\$(?:Id|Date):/;
/** A time of day, a version, or the rest of a file's name or a URL. */
const AFTER_RECORD = /^(?:(?:[T_:]|,? +)\d{1,2}:\d\d|\W{1,4}(?:v(?:ersion )?)?\d+\.\d+\.\d|[/_-]\w|\.[a-z]{2,4}\b)/i;

function findBirthDates(passage: Passage, time: number): Found[] {
  const { text } = passage;
  if (/^-?\d+$/.test(text)) return findAsNumber(passage);
  const latestYear = new Date(time).getUTCFullYear() - UNLABELLED_MIN_AGE;
  let isInHistory: boolean | undefined;

  const isLabelled = (place: Place, { end }: Range) =>
    text.startsWith("生まれ", end) ||
    place.follows(BIRTH) ||
    place.leadsValueOf(BIRTH) ||
    (place.isInside(BIRTH) && (place.isUnder(DATE_PART) || !place.isRuledOutBy(EVENT)));
  const isBirthDate = (date: string, range: Range) => {
    const place = new Place(passage, range);
    if (isLabelled(place, range)) return true;
    const year = yearOf(date) ?? 0;
    if (year < 1900 || year > latestYear || date.includes(".") || EPOCH.test(date)) return false;
    if (place.isRuledOutBy(EVENT) || place.isRuledOutBy(DOCUMENT) || isOfRecord(text, range)) return false;
    return !(isInHistory ??= isHistory(text));
  };
  const mayBeLabelled = BIRTH.mayBeIn(text) || passage.values.some(({ label }) => BIRTH.has(label));
  return [
    ...rangesOf(text, NUMERIC_DATE, isBirthDate),
    ...(mayBeLabelled
      ? rangesOf(text, OTHER_DATE, (_date, range) => isLabelled(new Place(passage, range), range))
      : []),
  ];
}

/** A whole value that is a number: a date without separators, a time since 1970, or a year, month or day by itself. */
function findAsNumber({ text, values }: Passage): Found[] {
  const label = values.find((value) => BIRTH.has(value.label));
  const whole = { start: 0, end: text.length };
  if (!label) return [];
  if (text.length >= 6) return !label.isOuter || text.length === 8 ? [whole] : [];
  const part = values.find((value) => !value.isOuter && DATE_PART.has(value.label));
  return part && label.isOuter ? [{ ...whole, onlyAs: underLabel(part.label, text) }] : [];
}

function isOfRecord(text: string, { start, end }: Range): boolean {
  const before = lineBefore(text, start);
  const after = lineAfter(text, end, 60);
  // A change log's entry: the date, a wide gap, and who made it.
  const isEntry = before === "" && /^(?: {2}|\t).*</.test(after);
  return isEntry || BEFORE_RECORD.test(before) || AFTER_RECORD.test(after);
}

export const DATE_OF_BIRTH: Kind = {
  type: "date_of_birth",
  placeholder: "[DOB_REDACTED]",
  labels: BIRTH,
  otherLabels: [EVENT, DOCUMENT, DATE_PART],
  hint: OLD_DATE,
  compile: () => findBirthDates,
};
