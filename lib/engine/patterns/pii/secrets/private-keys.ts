import type { Range } from "@/lib/engine/text/spans";
import { matchAt } from "@/lib/engine/patterns/pii/matching";

export const EDGE = /-----(BEGIN|END) [A-Z0-9 ]{0,20}PRIVATE KEY(?: BLOCK)?-----/g;
/** What parts the lines of a key that is indented, escaped, quoted in code, commented out or in a diff. */
const BREAK = String.raw`(?:\\{1,8}[nr]|&#x?\w{1,2};|<br ?/?>|[\s"'\x60,.\\#>*|-]|\+(?=\s)|\bb(?=["'])|\d{1,6}(?:\t|[:→|] ?))`;
const ARMOUR_HEADER = String.raw`(?:Proc-Type|DEK-Info|Version|Comment|Charset|Hash): [^\n\\]{0,100}`;
const NEXT_PART = new RegExp(
  `(?:${ARMOUR_HEADER}|${BREAK}){0,160}?((?!Proc-|DEK-|Version:|Comment:|\\d{1,6}[\\t:→|])[A-Za-z0-9+/]+={0,2}|=[A-Za-z0-9+/]{4})`,
  "y",
);
/** A full line after something else, such as a log's time or a file's name. */
const PREFIXED_LINE = /[^\n]{0,8}\n[^\n]{0,120}?(?<![A-Za-z0-9+/])([A-Za-z0-9+/]{60,76}={0,2})(?![A-Za-z0-9+/])/y;
/** How DER and the secure shell's own format open, in base64. */
export const OPENING = /^(?:M[CHIG]|b3Bl)/;
export const FULL_LINE = 40;
const REACH_OF_END = 240;

export const isEncoded = (part: string) => /[A-Z]/.test(part.slice(1)) && /[a-z\d]/.test(part);

/** Each key with its header and its footer, or as much of it as there is. A header alone is no secret. */
export function findPrivateKeys(text: string): Range[] {
  if (!text.includes("PRIVATE KEY")) return [];
  const edges = [...text.matchAll(EDGE)];
  const keys: Range[] = [];
  for (const [position, { 0: line, 1: edge, index }] of edges.entries()) {
    if (edge === "END") {
      if ((keys.at(-1)?.end ?? 0) <= index) keys.push(...tailBefore(text, index, index + line.length));
      continue;
    }
    const next = edges[position + 1];
    const body = text.slice(index + line.length, next?.index);
    const isClosed = next?.[1] === "END";
    const length = lengthOfKey(body, isClosed);
    if (length === 0) continue;
    // Before the footer there may be one more line, too short to know by itself.
    const rest = body.slice(length);
    const reachesEnd = isClosed && rest.length <= REACH_OF_END && rest.split("\n").length <= 4 && !/[;{}()]/.test(rest);
    keys.push({ start: index, end: reachesEnd ? next.index + next[0].length : index + line.length + length });
  }
  return keys;
}

function lengthOfKey(body: string, isClosed: boolean): number {
  if (isClosed && /^\s+(?:[A-Za-z0-9+/=]+\s+){1,3}$/.test(body.slice(0, 200)) && body.length < 200 && /\n/.test(body))
    return body.length;
  // Wrapped at any width, or with its plus signs turned into spaces.
  if (isClosed && /^\s*MII\S{8}/.test(body) && !/[^\sA-Za-z0-9+/=]/.test(body)) return body.length;
  let length = 0;
  for (let isFull = true; isFull;) {
    let match = matchAt(NEXT_PART, body, length);
    let part = match?.[1] ?? "";
    const endsLine = !/^ *[\w(:]/.test(body.slice(length + (match?.[0].length ?? 0)).slice(0, 4));
    const isLast =
      length === 0
        ? OPENING.test(part) && /^(?:MII|.{8})/.test(part)
        : endsLine &&
          (isEncoded(part) || part.endsWith("=")) &&
          !/^(?:[A-Z]?[a-z]+)+$|^\w+=$(?<!^(?:.{4})+)/.test(part);
    if (!isLast && !(part.length >= FULL_LINE && (isEncoded(part) || /^[A-Z]+$/.test(part)))) {
      match = matchAt(PREFIXED_LINE, body, length);
      part = match?.[1] ?? "";
      if (!isEncoded(part)) break;
    }
    length += match?.[0].length ?? 0;
    isFull = part.length >= FULL_LINE;
  }
  return length;
}

/** The end of a key whose header was cut off. */
function tailBefore(text: string, footer: number, end: number): Range[] {
  let start = footer;
  let hasFullLine = false;
  for (;;) {
    const line = /(?<=^|\n)[ \t]*([A-Za-z0-9+/=]+)\r?\n[ \t]*$/.exec(text.slice(Math.max(0, start - 120), start));
    const part = line?.[1] ?? "";
    const isFull = part.length >= FULL_LINE && isEncoded(part);
    if (!line || (!isFull && start < footer)) return hasFullLine ? [{ start, end }] : [];
    hasFullLine ||= isFull;
    start -= line[0].trimStart().length;
  }
}
