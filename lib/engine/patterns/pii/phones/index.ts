import { passageOf, type Passage } from "@/lib/engine/reading";
import type { Range } from "@/lib/engine/text/spans";
import type { Kind } from "@/lib/engine/patterns/pii/kind";
import { SERIAL } from "@/lib/engine/patterns/pii/labels/harmless";
import { CALLING, MOBILE, PHONE } from "@/lib/engine/patterns/pii/labels/personal";
import { Place } from "@/lib/engine/patterns/pii/labels/place";
import { digitsOf, rangesOf } from "@/lib/engine/patterns/pii/matching";
import { isAmongNumbers, isInDrawing, isInDump, textBefore } from "@/lib/engine/patterns/pii/surroundings";
import { NORTH_AMERICAN, OTHER_NUMBER, RUN, startsOf, withExtension } from "./forms";
import { NumberingPlans } from "./numbering-plans";

const MAX_DIGITS = 15;
const EXIT_CODE = /^\(?(?:00|011)(?=\W?[1-9])/;
const IN_SIGNATURE = /(?:\b[TMPF][:.]?|[☎📞📱]\ufe0f?) ?$/u;
const IN_THOUSANDS = /^\+?\d{1,3}(?:[ .\xa0\u202f]\d{3})+$/;
const UNIT_AFTER = /^(?:,\d\d\b| ?(?:%|[€$£](?!\d)|(?:EUR|USD|kr|zł|руб|[KMG]i?B|bytes|ms|px)\b))/;

function findPhoneNumbers(passage: Passage, plans: NumberingPlans): Range[] {
  const { text } = passage;
  const found = rangesOf(text, NORTH_AMERICAN, (match, range) => isNorthAmerican(passage, match, range, plans));
  const ends = new Map(found.map(({ start, end }) => [start, end]));
  RUN.lastIndex = 0;
  for (let match; (match = RUN.exec(text));) {
    if (match[0].length < 6) continue;
    // An opening bracket that the run does not close is the sentence's.
    const skipped = /^\([^()]*(?:\(|$)/.test(match[0]) ? 1 : 0;
    const start = match.index + skipped;
    const length = ends.has(start) ? 0 : lengthAt(passage, start, match[0].slice(skipped), plans);
    if (length > 0) found.push({ start, end: start + length });
    RUN.lastIndex = ends.get(start) ?? (length > 0 ? start + length : resumeAt(match));
  }
  return found.map((range) => withExtension(text, range));
}

/** After a date, a time or an item's number, the rest of the run may be a number that opens with 0. */
function resumeAt({ 0: run, index }: RegExpExecArray): number {
  const first = /^(?:\d{1,5}|\d+[-/.]\d+[-/.]\d+) (?=\(?0\d)/.exec(run)?.[0];
  return index + (first && run.length < 32 ? first : run).length;
}

function isNorthAmerican(passage: Passage, match: string, range: Range, plans: NumberingPlans): boolean {
  const { text } = passage;
  if (/^(?:\+|0)/.test(match)) return true;
  const place = new Place(passage, range);
  if (place.isNamed(PHONE) || place.follows(CALLING)) return true;
  if (!plans.hasNorthAmerica || isInDrawing(text, range)) return false;
  if (match.includes("(")) return true;
  if (place.isRuledOutBy(SERIAL)) return false;
  if (!/\s\d+$/.test(match)) return !/^\d+(?:\.\d+-|-\d+\.)\d+$/.test(match);
  // Three numbers with spaces between them may be just that.
  return (
    (!/[.-]/.test(match) || (/^\d{3}-\d{3} /.test(match) && !/[a-z]/i.test(text.charAt(range.end)))) &&
    !isAmongNumbers(text, range) &&
    /(?:[2-9]\d\d|555\s\d{3})\s\d{4}$/.test(match) &&
    !/ (?:1024|2048|4096)$/.test(match)
  );
}

/** How much of a run of digits is a phone number. */
function lengthAt(passage: Passage, start: number, run: string, plans: NumberingPlans): number {
  const { text } = passage;
  const range = { start, end: start + run.length };
  const after = text.slice(range.end, range.end + 8);
  if (digitsOf(run).length < 6 || OTHER_NUMBER.test(run) || /\d[-.]$/.test(textBefore(text, start, 2))) return 0;
  // The last group of the run may be the hour of a time, or the start of a word.
  const starts = startsOf(run).slice(/^(?::\d|[A-Za-wyz_])/.test(after) && !/^ext/i.test(after) ? 1 : 0);
  const fitting = starts.filter((written) => digitsOf(written.replace(EXIT_CODE, "")).length <= MAX_DIGITS + 1);
  if (isInDump(text, range)) return 0;
  const place = new Place(passage, range);

  if (run.includes("+") || EXIT_CODE.test(run)) {
    const number = international(fitting, run, plans);
    if (number && !isInDrawing(text, range) && (run.includes("+") || !place.isRuledOutBy(SERIAL))) return number.length;
  }
  if (UNIT_AFTER.test(after) && after[0] !== ",") return 0;
  const mayBeQuantity = /^[1-9]\d*$/.test(run) || IN_THOUSANDS.test(run);
  const isNamed =
    place.isNamed(PHONE) ||
    /\bcall (?:me|us) (?:at|on)$/.test(place.words) ||
    (place.isInside(PHONE) && !place.isInside(MOBILE) && !place.isRuledOutBy(SERIAL));
  if (isNamed && !(mayBeQuantity && place.follows(SERIAL))) return labelled(fitting, plans)?.length ?? 0;
  // A plus may also mark an added line.
  if (run.includes("+")) return plans.hasNorthAmerica && /^\+[2-9]\d\d([-.])\d{3}\1\d{4}$/.test(run) ? run.length : 0;

  if (/[A-Za-z][-/.]$/.test(textBefore(text, start, 2))) return 0;
  const isAnnounced =
    place.follows(CALLING) ||
    place.isUnder(CALLING) ||
    place.isInside(PHONE) ||
    (/^\(?0/.test(run) && IN_SIGNATURE.test(textBefore(text, start, 6)));
  if (!isAnnounced && (!plans.hasOtherRegions || UNIT_AFTER.test(after) || isAmongNumbers(text, range))) return 0;
  const number = isAnnounced
    ? fitting.find((written) => isDialled(written, plans))
    : fitting.slice(0, 3).find((written) => isUnlabelled(written, run, plans));
  return number && !place.isRuledOutBy(SERIAL) && !isInDrawing(text, range) ? number.length : 0;
}

function international(starts: readonly string[], run: string, plans: NumberingPlans): string | undefined {
  const digitsIn = (written: string) => digitsOf(written.replace(EXIT_CODE, "").replace("(0)", ""));
  const isPlus = run.includes("+");
  const possible = starts.filter((written) => {
    const digits = digitsIn(written);
    return digits.length >= (/^\+\d+$/.test(written) ? 10 : 7) && plans.isPossible(digits);
  });
  const groups = run.replace(EXIT_CODE, "").match(/\d+/g) ?? [];
  const opensWithCode = groups[0] === plans.callingCodeOf(digitsIn(run));
  // +37.7749295 is a coordinate, and +1.4155550142 is how domain registries write a number.
  if (/^\+ ?\d+\.\d+(?: |$)/.test(run))
    return possible.find((each) => opensWithCode && /\.\d{9,11}$/.test(each) && plans.isValid(digitsIn(each)));
  if (isPlus && run.startsWith("+ ") && !opensWithCode) return undefined;
  if (isPlus && possible.length === 1 && (groups.length === 1 || opensWithCode) && !IN_THOUSANDS.test(run))
    return possible[0];
  // Zeros also pad ids and the bytes of a dump.
  if (
    !isPlus &&
    (groups.length === 1
      ? run.length < 13
      : !opensWithCode || groups.length > 7 || /^\d{4}(?: \d{4})+$|^\d\d(?: \d\d){7}/.test(run))
  )
    return undefined;
  const valid = possible.find((written) => plans.isValid(digitsIn(written)));
  if (valid || !opensWithCode || (IN_THOUSANDS.test(run) && !/^\+\d{2,3}(?: \d{3}){3}$(?<!000)/.test(run)))
    return valid;
  return possible[0] ?? starts.find((written) => isPlus && groups.length > 2 && digitsIn(written).length >= 9);
}

/** A label is believed, so that a number of any country is found. */
function labelled(starts: readonly string[], plans: NumberingPlans): string | undefined {
  const [longest] = starts;
  if (!longest || digitsOf(longest).length < (/\D/.test(longest) ? 6 : 7) || /^0+$/.test(digitsOf(longest)))
    return undefined;
  if (digitsOf(longest).length <= 13) return longest;
  return (
    starts.find((written) => plans.isValidAtHome(digitsOf(written))) ??
    starts.find((written) => /^\d{9,13}$/.test(digitsOf(written))) ??
    longest
  );
}

/** After "call" or "contact", a number needs some look of a phone's. */
function isDialled(written: string, plans: NumberingPlans): boolean {
  const digits = digitsOf(written);
  if (digits.length < 7 || digits.length > 13 || /^\d+\.\d+$|^\d+(?:\.\d{1,3}){3}$/.test(written)) return false;
  if (/^0[1-9]/.test(digits)) return digits.length >= 9;
  const isGrouped = digits.length < written.length && !/ 000$/.test(written);
  return (isGrouped && (digits.length >= 8 || /^\d{3}-\d{4}$/.test(written))) || plans.isValidAtHome(digits);
}

function isUnlabelled(written: string, run: string, plans: NumberingPlans): boolean {
  const isQuantity = /^\d+\.\d+$|^[1-9]\d{0,2}(?:\.\d{3})+$|^[1-9]\d{0,2}(?:\.\d{1,3}){3}$|^[1-9][\d\s]*\s000$/.test(
    written,
  );
  return !isQuantity && run.length - written.length <= 16 && plans.isNational(written);
}

/** Seven digits or more: after a plus or a trunk's zero, in groups, or as many as a North American number has. */
const USUAL_FORMS =
  /\+(?:[ (]{0,2}\d)(?:\W{0,3}\d){6}|0(?<![\w.:/-]0)\d(?:[^\w:,"]{0,3}\d){7}|\d\d(?:\) ?|[^\w:,"])\d{3}[^\w:,"]?\d{4}(?![\da-d])/;
/** Any other number is found only after a word such as "call". */
const OTHER_FORMS = / \(?(?!(?:19|20)\d\d-)[1-9](?:[^\w:,"]{0,2}\d){6}/g;
const mayHoldNumber = (text: string) =>
  USUAL_FORMS.test(text) ||
  rangesOf(text, OTHER_FORMS).some((range) => new Place(passageOf(text), range).follows(CALLING));
const ANY_GROUPS = /\d(?:\D{0,3}\d){5}/;

export const PHONE_NUMBER: Kind = {
  type: "phone_number",
  placeholder: "[PHONE_REDACTED]",
  labels: PHONE,
  otherLabels: [SERIAL, CALLING],
  hint: ({ regions }) =>
    regions.every((region) => region === "US" || region === "CA") ? { test: mayHoldNumber } : ANY_GROUPS,
  compile({ regions }) {
    const plans = new NumberingPlans(regions);
    return (passage) => findPhoneNumbers(passage, plans);
  },
};
