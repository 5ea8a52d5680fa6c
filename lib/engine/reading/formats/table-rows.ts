// Cuts the lines of a table into cells.
import { scalarAt, type Node, type Source } from "@/lib/engine/reading/node";
import { closingQuote, endOfLine, skipSpace, trimEnd } from "./extent";

/** Each is the characters that may part one table's cells. */
export const DELIMITERS = ["\t", "|", "│┃║┆┊", ",", ";", "&"];
const RULER =
  /^(?=.{0,200}?(?:[-=\u2500-\u257f]{2}|:-|\\|^_$))(?:[\s|:+=,;_\u2500-\u257f-]|\\\w{0,9}(?:line|rule|head|foot))*$/;
export const FOOTER = /^[([]?\d+ (?:rows?|records?)\b/i;
export const NAMES_WITH_COLONS = /^[A-Za-z][\w-]*(?::[A-Za-z][\w-]*){2,}\r?$/;
const ALIGNED_CELL = /\S+(?: \S+){0,50}/g;

export const isRuler = (line: string) => line.length < 10_000 && RULER.test(line);

/** Each cell without its padding and quotes. A quoted cell may hold delimiters and line breaks. */
export function delimitedRow(
  source: Source,
  start: number,
  delimiter: string,
  quote = '"',
): { cells: Node[]; end: number } {
  const { text } = source;
  const cells: Node[] = [];
  // Some wikis double the bars of a heading.
  const step = text.startsWith("||", start) ? 2 : 1;
  for (let at = start; ; at += text[at + 1] === "|" ? step : 1) {
    let from = at;
    while (text[from] === " ") from++;
    const quoteEnd = text[from] === quote && ",;\t".includes(delimiter) ? endOfQuotedCell(text, from) : undefined;
    at = quoteEnd ?? from;
    while (at < text.length && text[at] !== "\n" && !(delimiter.includes(text.charAt(at)) && !isEscaped(text, at)))
      at++;
    const to = trimEnd(text, from, at);
    cells.push(
      quoteEnd === to - 1
        ? scalarAt(source, from + 1, quoteEnd, "quoted")
        : scalarAt(source, skipSpace(text, from, to), to),
    );
    if (at >= text.length || text[at] === "\n") return { cells, end: at };
  }
}

/** A backslash protects a bar, and the `;` of an entity parts nothing. */
function isEscaped(text: string, at: number): boolean {
  if (text[at] === ";") return /&(?:#\d+|amp|lt|gt|quot|nbsp)$/.test(text.slice(Math.max(0, at - 8), at));
  return text[at] === "&" ? text[at + 1] !== " " : text[at] === "|" && text[at - 1] === "\\";
}

const MAX_QUOTED_CELL = 100_000;

/** Undefined if the quote is only a character of the cell, such as an inch mark. */
function endOfQuotedCell(text: string, start: number): number | undefined {
  const quote = text.charAt(start);
  const isEnd = (at: number) => text[at] === quote && /^ {0,9}(?:[,;\t\r\n]|$)/.test(text.slice(at + 1, at + 11));
  let at = text.indexOf(quote, start + 1);
  while (at !== -1 && text[at + 1] === quote) at = text.indexOf(quote, at + 2);
  if (at === -1) return undefined;
  if (isEnd(at)) return at;
  // Some programs write a quote within as \".
  at = text[at - 1] === "\\" ? closingQuote(text, start, Math.min(text.length, start + MAX_QUOTED_CELL)) : at;
  return isEnd(at) ? at : undefined;
}

/** The rows of a text that has no headings of its own, if its first has this many cells. */
export function delimitedRows(source: Source, width: number): Node[][] {
  const delimiter = DELIMITERS.find((each) => delimitedRow(source, 0, each).cells.length === width);
  const rows: Node[][] = [];
  for (let at = 0; delimiter && at < source.text.length;) {
    const { cells, end } = delimitedRow(source, at, delimiter);
    if (cells.length >= width) rows.push(cells);
    at = end + 1;
  }
  return width > 1 || rows.every(([cell]) => /^[^a-z]*$/i.test(cell?.text ?? "")) ? rows : [];
}

/** The parts of a line that two spaces or more divide, or with `WORD` one. */
export function spacedCells(source: Source, start: number, cell = ALIGNED_CELL): Node[] {
  const line = source.text.slice(start, endOfLine(source.text, start));
  return Array.from(line.matchAll(cell), ({ 0: { length }, index }) =>
    scalarAt(source, start + index, start + index + length),
  );
}

export const WORD = /\S+/g;
