import type { Range } from "@/lib/engine/text/spans";
import { passesLuhn } from "./numbers";

const MIN_DIGITS = 13;
const MAX_DIGITS = 19;

// Spaces of every width, invisible characters, dashes, dots and underscores.
const GAP = "[ ._\\-\\xa0\\xad\\xb7\\u2000-\\u200d\\u2010-\\u2015\\u202f\\u2060\\u2212\\u3000\\uff0d]";
const DIGIT = "[0-9\\uff10-\\uff19]";
const ENOUGH_DIGITS = new RegExp(`${DIGIT}(?:${GAP}{0,3}${DIGIT}){${MIN_DIGITS - 1}}`, "g");
/** No card starts with 0, 1 or 7, which rules out timestamps at a glance. */
export const MAY_BE_CARD = new RegExp(
  `[2-689\\uff12-\\uff19](?<!${DIGIT}{2})(?:${GAP}{0,3}${DIGIT}){${MIN_DIGITS - 1}}`,
);
const NEXT_GROUP = new RegExp(`${GAP}{0,3}(${DIGIT}+)`, "y");
/** The sizes of the groups in which cards are printed. */
const PRINTED = new Set([
  "4 4 4 4",
  "4 6 5",
  "4 6 4",
  "4 4 4 3",
  "4 4 4 2",
  "4 4 4 1",
  "4 4 5",
  "4 3 3 3",
  "4 4 4 4 3",
  "6 13",
]);

/** Digits that pass the Luhn check. */
export interface Candidate extends Range {
  readonly digits: string;
  /** In one piece, in the groups of a real card, or cut up in some other way. */
  readonly form: "whole" | "printed" | "other";
  /** How many other groups of digits its run has. */
  readonly neighbours: number;
  readonly run: Range;
}

interface Group extends Range {
  readonly digits: string;
}

/** Every stretch of whole groups that could be a card, whatever numbers stand beside it. */
export function* candidatesIn(text: string): Generator<Candidate> {
  for (let from = 0, groups; (groups = nextRun(text, from));) {
    const run = { start: (groups[0] as Group).start, end: (groups.at(-1) as Group).end };
    from = run.end;
    for (let first = 0; first < groups.length; first++) {
      let digits = "";
      let sizes = "";
      for (
        let last = first, group;
        (group = groups[last]) && digits.length + group.digits.length <= MAX_DIGITS;
        last++
      ) {
        // In small groups, as `41 11 11 …`, a number counts only if it is the whole run.
        if (first > 0 && last > first && (groups[last - 1] as Group).digits.length < 3) break;
        digits += group.digits;
        sizes += `${sizes && " "}${group.digits.length}`;
        if (digits.length < MIN_DIGITS || !passesLuhn(digits)) continue;
        const neighbours = groups.length - (last - first + 1);
        const isSpelledOut = neighbours === 0 && /^(?:1(?: 1)+|2(?: 2)+(?: 1)?)$/.test(sizes);
        const form = first === last ? "whole" : PRINTED.has(sizes) || isSpelledOut ? "printed" : "other";
        yield { start: (groups[first] as Group).start, end: group.end, digits, form, neighbours, run };
      }
    }
  }
}

function nextRun(text: string, from: number): Group[] | undefined {
  ENOUGH_DIGITS.lastIndex = from;
  const start = ENOUGH_DIGITS.exec(text)?.index;
  if (start === undefined) return undefined;
  const groups: Group[] = [];
  NEXT_GROUP.lastIndex = start;
  for (let group; (group = NEXT_GROUP.exec(text));) {
    const written = group[1] as string;
    const end = NEXT_GROUP.lastIndex;
    groups.push({ start: end - written.length, end, digits: /\D/.test(written) ? written.normalize("NFKC") : written });
  }
  return groups;
}
