import { closingQuote, endOfLine, skipSpace, trimEnd } from "./extent";
import type { FieldNames } from "./field-names";
import type { FieldValue } from "./labelled-values";

/** Each is the characters that may part one table's cells. */
const DELIMITERS = ["\t", "|", "│┃║", ",", ";"];
const RULER = /^[\s|:+=\u2500-\u257f-]*$/;
const ALIGNED_CELL = /\S+(?: \S+){0,50}/g;
/** Markup around a heading, and the line number that file viewers put before it. */
const DECORATION = /^\s*\d+[\t→:]|[*`"]/g;
/** A cell that holds a sentence or code, which no header does. */
const NOT_A_HEADING = /[={}]|: |^select |\S+ \S+ \S+ \S+ \S+ \S+ /i;
/** Beside a name, this shows a table's definition and not its data. */
const SQL_TYPE = /^(?:(?:big|small)?int|integer|numeric|decimal|varchar|character varying)(?:\([\d, ]*\)?)?$/i;

interface Row {
  readonly cells: FieldValue[];
  readonly end: number;
}

/** Finds the cells under a listed heading in delimited, drawn and aligned tables, and the value in `| ssn | value |` rows. */
export class TableColumns {
  readonly #heading: RegExp;

  constructor(private readonly names: FieldNames) {
    this.#heading = new RegExp(`${names.source}["*\`]{0,2}(?:  | ?(?:[,;|│┃║\\t\\r\\n]|$))`, "gi");
  }

  /** Looks for headers between `from` and `to`. They and their tables may run on past `to`, as far as `end`. */
  find(text: string, from: number, to: number): { values: FieldValue[]; end: number } {
    let end = from;
    const values: FieldValue[] = [];
    const region = text.slice(from, to);
    this.#heading.lastIndex = 0;
    for (let found; (found = this.#heading.exec(region));) {
      const lineStart = region.lastIndexOf("\n", found.index) + 1;
      const line = text.slice(from + lineStart, endOfLine(text, from + lineStart));
      end = this.#readTable(text, from + lineStart, line, values);
      this.#heading.lastIndex = Math.max(this.#heading.lastIndex, end - from);
    }
    return { values, end };
  }

  #isListed(heading: string): boolean {
    return heading.length <= 300 && this.names.has(heading.replace(DECORATION, ""));
  }

  /** Adds the values of the table whose header is `line`, if it is one, and returns where it ends. */
  #readTable(text: string, start: number, line: string, values: FieldValue[]): number {
    const lineEnd = start + line.length;
    if (this.#isListed(line)) return readColumn(text, lineEnd, values);
    if (line.includes(", ") && /[.!:;{]$/.test(line.trimEnd().slice(-1))) return lineEnd;

    const delimiters = DELIMITERS.filter((candidate) => [...candidate].some((char) => line.includes(char)));
    for (const delimiter of [...delimiters, undefined]) {
      const cells = delimiter ? readRow(line, 0, delimiter).cells : alignedCells(line);
      const headings = cells.map((cell) => line.slice(cell.start, cell.end));
      const listed = headings.map((heading) => this.#isListed(heading));
      if (!listed.includes(true) || !headings.every(mayBeHeading)) continue;

      const filled = cells.filter((cell) => cell.end > cell.start);
      const [, second] = filled;
      // An item of a list in source code.
      if ((!second || !delimiter) && line.trimEnd().endsWith(",")) continue;
      const isPair = filled.length === 2 && listed.indexOf(true) === headings.findIndex(Boolean);
      const next = text.slice(lineEnd + 1, lineEnd + 12);
      const looksLikeValue = /\d{3}/.test(headings.findLast(Boolean) ?? "");
      if (isPair && second && (looksLikeValue || (delimiter === "|" && !/--/.test(next.slice(0, 5))))) {
        values.push({ start: start + second.start, end: start + second.end });
        // Under `ssn,zip2024`, a line that starts with a number shows that this was a header after all.
        if (!/^\W{0,3}\d{3}/.test(next) || !/^[a-z]/i.test(line.charAt(second.start))) return lineEnd;
      }
      if (delimiter) return readBody(text, lineEnd, delimiter, listed, values);
      return readAlignedBody(
        text,
        lineEnd,
        cells.filter((_, index) => listed[index]),
        values,
      );
    }
    return lineEnd;
  }
}

function mayBeHeading(cell: string): boolean {
  return !NOT_A_HEADING.test(cell.slice(0, 200)) && !SQL_TYPE.test(cell);
}

/** A table of one column has no delimiter to show where it ends, so it goes on while its lines hold digits. */
function readColumn(text: string, headerEnd: number, values: FieldValue[]): number {
  let end = headerEnd;
  for (let start = end + 1; start < text.length; start = end + 1) {
    const lineEnd = endOfLine(text, start);
    const line = text.slice(start, lineEnd);
    if (/\d/.test(line)) values.push({ start: skipSpace(text, start), end: trimEnd(text, start, lineEnd) });
    else if (!line.includes("--")) break;
    end = lineEnd;
  }
  return end;
}

function readBody(text: string, headerEnd: number, delimiter: string, listed: boolean[], values: FieldValue[]): number {
  const first = listed.indexOf(true);
  const last = listed.lastIndexOf(true);
  let end = headerEnd;
  for (let start = end + 1; start < text.length;) {
    const row = readRow(text, start, delimiter);
    const isRuler = RULER.test(text.slice(start, row.end));
    if (!isRuler && row.cells.length === 1) break;
    // An unquoted delimiter, as in 91,250, shifts the cells: take all that might be the column's.
    const extra = Math.max(0, row.cells.length - listed.length);
    for (const [index, cell] of isRuler ? [] : row.cells.entries()) {
      const isListed = extra > 0 ? index >= first && index <= last + extra : listed[index];
      if (isListed && cell.end > cell.start) values.push(cell);
    }
    if (!isRuler) end = row.end;
    start = row.end + 1;
  }
  return end;
}

/** The cells of a line in which two spaces or more part them. */
function alignedCells(line: string): FieldValue[] {
  return Array.from(line.matchAll(ALIGNED_CELL), ({ 0: cell, index }) => ({ start: index, end: index + cell.length }));
}

/** A column is aligned left or right, so its cells are those that stand under any part of its heading. */
function readAlignedBody(text: string, headerEnd: number, headings: FieldValue[], values: FieldValue[]): number {
  let end = headerEnd;
  for (let start = end + 1; start < text.length; start = end + 1) {
    const line = text.slice(start, endOfLine(text, start));
    const isRuler = line.trim() !== "" && RULER.test(line);
    const cells = isRuler ? [] : alignedCells(line);
    if (!isRuler && cells.length < 2) break;
    let column = 0;
    for (const cell of cells) {
      while ((headings[column]?.end ?? Infinity) <= cell.start) column++;
      if ((headings[column]?.start ?? Infinity) < cell.end)
        values.push({ start: start + cell.start, end: start + cell.end });
    }
    end = start + line.length;
  }
  return end;
}

/** Each cell without its padding and quotes. A quoted cell may hold delimiters and line breaks. */
function readRow(text: string, start: number, delimiter: string): Row {
  const cells: FieldValue[] = [];
  for (let at = start; ; at++) {
    let from = at;
    while (text[from] === " " || text[from] === "\ufeff") from++;
    const quoteEnd = text[from] === '"' && delimiter !== "|" ? closingQuote(text, from) : undefined;
    at = quoteEnd ?? from;
    while (at < text.length && text[at] !== "\n" && (!delimiter.includes(text.charAt(at)) || text[at - 1] === "\\"))
      at++;
    const to = trimEnd(text, from, at);
    cells.push(
      quoteEnd === to - 1 ? { start: from + 1, end: quoteEnd } : { start: skipSpace(text, from, to), end: to },
    );
    if (at >= text.length || text[at] === "\n") return { cells, end: at };
  }
}
