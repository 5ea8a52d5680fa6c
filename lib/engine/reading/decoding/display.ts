// What a terminal, a file viewer, a diff or a mail program adds to a text. Taking it away changes no structure.
import { decodeMatches, followedBy, type Decoded } from "./decoded";
import { decodeQuotedPrintable } from "./quoted-printable";

// eslint-disable-next-line no-control-regex -- The escape character is what is looked for.
const COLOUR_CODE = /\x1b(?:\[[\d;:?]{0,40}[@-~]|\(B)/g;
/** Quotes, brackets and delimiters stay wide, since the narrow ones would end a string or a cell. */
const WIDE = "\\uff01\\uff03-\\uff06\\uff08-\\uff0b\\uff0d-\\uff1a\\uff1d\\uff1f-\\uff3a\\uff3f\\uff41-\\uff5a";
const SPACES = "\\xa0\\u2000-\\u200a\\u202f\\u3000";
const INVISIBLE = "\\xad\\u200b-\\u200f\\u202a-\\u202e\\u2060\\u2066-\\u2069\\ufeff";
export const ODD_CHARACTERS = WIDE + SPACES + INVISIBLE;
const ODD_CHARACTER = new RegExp(`[${ODD_CHARACTERS}]`, "g");
const SPACE = new RegExp(`[${SPACES}]`);

const LINE_NUMBER = /^ {0,7}\d{1,6}(?:\t|→|[:|] ?(?!\d\d\b))/gm;
export const HUNK_HEADER = "@@@? -\\d[-+\\d, ]{0,80}@@@?";
const DIFF_START = new RegExp(
  `^[| ]{0,20}${HUNK_HEADER}|^(?:\`\`\`diff|@@|\\*{15})\\r?$|^\\+\\+\\+ \\S|^\\*\\*\\* \\w+ File: `,
  "m",
);
// eslint-disable-next-line no-control-regex -- Control characters are what is looked for.
const OTHER_SEPARATOR = /[\0\x1e\x1f]|\r(?![\r\n])|\^I/g;

export function withoutDisplay(text: string): Decoded | undefined {
  let decoded: Decoded | undefined;
  for (const step of /[\r\n]/.test(text) || text.includes("\x1e") ? ALL_STEPS : STEPS_IN_A_LINE) {
    decoded = followedBy(decoded, step(decoded?.text ?? text));
  }
  return decoded;
}

const withoutColours = (text: string) => decodeMatches(text, COLOUR_CODE, () => "");

/** ASCII's own separators of cells and rows, and tabs as `cat -A` shows them. */
const withUsualSeparators = (text: string) =>
  decodeMatches(text, OTHER_SEPARATOR, (separator, at) => {
    if (separator === "^I") return /^[^\n]{0,2000}\$(?:\n|$)/.test(text.slice(at, at + 2002)) ? "\t" : separator;
    return separator === "\r" || separator === "\x1e" ? "\n" : "\t";
  });

const withPlainCharacters = (text: string) =>
  decodeMatches(text, ODD_CHARACTER, (char) => {
    if (char >= "\uff01") return String.fromCharCode(char.charCodeAt(0) - 0xfee0);
    return SPACE.test(char) ? " " : "";
  });

/** Numbers that count the lines, unless they are a table's first column. */
function withoutLineNumbers(text: string): Decoded | undefined {
  let [number, end, count] = [NaN, 0, 0];
  const counted = new Set<number>();
  for (const { 0: mark, index } of text.matchAll(LINE_NUMBER)) {
    const lineAbove = index === 0 ? 0 : text.lastIndexOf("\n", index - 2) + 1;
    if (parseInt(mark) === number + 1 && lineAbove === end) count++;
    else count = isFirstColumn(text, mark, index, lineAbove) ? -Infinity : 1;
    if (count >= 2) counted.add(end).add(index);
    [number, end] = [parseInt(mark), index];
  }
  return counted.size > 0 ? decodeMatches(text, LINE_NUMBER, (mark, at) => (counted.has(at) ? "" : mark)) : undefined;
}

function isFirstColumn(text: string, mark: string, index: number, lineAbove: number): boolean {
  if (index > 0 && text.slice(lineAbove, index).includes(mark.replace(/[\d ]/g, ""))) return true;
  return /^\d+\t/.test(mark) && (index > 0 || /^[^\n]*\S\t/.test(text.slice(mark.length, 1000)));
}

function withoutDiffMarks(text: string): Decoded | undefined {
  const found = DIFF_START.exec(text);
  if (!found) return undefined;
  // A log may draw its graph before each line, and a context diff has a mark of two characters.
  const graph = /^[| ]*/.exec(found[0])?.[0].length ?? 0;
  const mark = found[0].startsWith("*****") ? "[-+! ] " : "(?!--- |\\+\\+\\+ |-----[^-])[-+]| ";
  const marks = new RegExp(`^[| ]{${graph}}(?:${HUNK_HEADER}|${mark})`, "gm");
  return decodeMatches(text, marks, (each, at) => (at >= found.index ? "" : each));
}

/** Cards and calendars fold a long line by a line break and one space. */
const unfolded = (text: string) =>
  /^BEGIN:V(?:CARD|CALENDAR)/m.test(text) ? decodeMatches(text, /\r?\n[ \t]/g, () => "") : undefined;

const STEPS_IN_A_LINE = [withoutColours, decodeQuotedPrintable, withPlainCharacters];
const ALL_STEPS = [
  withoutColours,
  withUsualSeparators,
  withoutLineNumbers,
  withoutDiffMarks,
  decodeQuotedPrintable,
  unfolded,
  withPlainCharacters,
];
