import type { Range } from "@/lib/engine/text/spans";
import { digitsOf, rangesOf } from "./matching";

/** A group holds a digit or is a few capitals, so that the next word of a sentence is not taken for one. */
const GROUP = "(?:[A-Za-z]{0,10}\\d[A-Za-z\\d]{0,20}|[A-Z]{1,5}(?![A-Za-z\\d]))";
const ID = new RegExp(`(?<![A-Za-z\\d])${GROUP}(?:[ ./\\xa0\\u2010-\\u2015+-]${GROUP}){0,9}`, "g");
const DATE = /^(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})(?![\d./-])/;
/** An abbreviation that opens the run may be the label itself, as in `DNI 12345678Z`. */
const LEADING_WORD = /^[A-Z]{1,5}\.?[ -]/;

/**
 * The numbers of documents that `isOne` takes: letters and digits in groups. Where one opens with a short word in
 * capitals, `isOne` is asked with that word and then without it.
 */
export function findIds(text: string, isOne: (id: string, range: Range) => boolean): Range[] {
  const ids: Range[] = [];
  for (const run of rangesOf(text, ID, (match) => match.length >= 5)) {
    const whole = text.slice(run.start, run.end);
    // A single letter at the end is a check character, and more of them are the next word.
    const written = whole.replace(/(?: (?:[A-Z]{2,5}|I))+$/, "");
    const end = run.start + written.length;
    for (let id = written; id; id = LEADING_WORD.test(id) ? id.replace(LEADING_WORD, "") : "") {
      const range = { start: end - id.length, end };
      if (/^(?:NO|NR|ID|NUM|IS)\b/.test(id) && id.charAt(2) !== "-") continue;
      if (!isPlausible(id) || !isOne(id, range)) continue;
      ids.push(range);
      break;
    }
  }
  return ids;
}

function isPlausible(id: string): boolean {
  const digits = digitsOf(id);
  const size = id.replace(/[^A-Za-z\d]/g, "").length;
  const isEnough = digits.length >= 5 || (digits.length >= 2 && size >= 8 && !/[a-z]/.test(id));
  const isMixedCase = /[a-z]/.test(id) && /[A-Z]/.test(id);
  return (
    isEnough &&
    !isMixedCase &&
    size >= 6 &&
    size <= 24 &&
    !DATE.test(id) &&
    !id.startsWith("0x") &&
    !/^0+$/.test(digits) &&
    !/^\d+\.\d\d?$/.test(id)
  );
}
