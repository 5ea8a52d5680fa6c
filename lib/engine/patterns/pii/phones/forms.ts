import type { Range } from "@/lib/engine/text/spans";
import { matchAt } from "@/lib/engine/patterns/pii/matching";

const GAP = "[-. \\xa0\\u2009\\u202f\\u2010-\\u2015\\u2212\\u30fc]";
const BETWEEN_GROUPS = `(?:${GAP}?\\(|\\)${GAP}?| ?[-/\\u2013] ?|${GAP})`;

export const NORTH_AMERICAN = new RegExp(
  `(?<![\\w+]|\\d[-.])(?:(?:\\+|00|011 ?)?1${GAP}?)?(?:\\([2-9]\\d\\d\\)${GAP}?\\d{3}${GAP}?|[2-9]\\d\\d(?:${GAP}\\d{3}${GAP}|/\\d{3}-))\\d{4}(?!\\d|[-.]\\d)`,
  "g",
);
/** Groups of digits with what phone numbers have between them. A long run comes in parts. */
export const RUN = new RegExp(
  `(?<![A-Za-z\\d_])(?:\\(?\\+ ?\\(?|\\()?\\d{1,20}(?:${BETWEEN_GROUPS}\\d{1,20}){0,15}(?!\\d)`,
  "g",
);
const EXTENSION = /,? ?(?:x|ext(?:ension|n)?\.?|;ext=|poste|durchwahl|доб\.?|内線) ?\d{1,6}(?![\w.]\d|\w)/iy;

const YEAR = "(?:19|20)\\d\\d";
/** Dates, spans of years, decimal numbers, addresses and versions. */
export const OTHER_NUMBER = new RegExp(
  `^\\+?\\(?(?:${YEAR}([-/. ])[01]?\\d\\1[0-3]?\\d(?![\\d./-])|[0-3]?\\d([-/.])[0-3]?\\d\\2(?:${YEAR}|\\d\\d)(?![\\d./-])|${YEAR} ?[-/\\u2013] ?${YEAR}$|[1-9]\\d*\\.\\d{1,3}$|0\\.\\d|\\d\\d?\\.\\d+$(?<!^(?:0\\d|\\+).*)|\\d{1,3}(?:\\.\\d{1,3}){2}\\.\\d$)`,
);

export function withExtension(text: string, { start, end }: Range): Range {
  return { start, end: end + (matchAt(EXTENSION, text, end)?.[0].length ?? 0) };
}

/** The run, and each start of it that ends before a space or a slash, longest first: other numbers may follow a phone's. */
export function startsOf(run: string): string[] {
  const cuts = [...run.matchAll(/(?<=\d)(?:\s|\/)/g)].map(({ index }) => run.slice(0, index));
  return [run, ...cuts.reverse()];
}
