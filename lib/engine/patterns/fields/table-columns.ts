import { closingQuote, endOfLine, skipSpace, trimEnd } from "./extent";
import type { FieldNames } from "./field-names";
import type { FieldValue } from "./labelled-values";

const DELIMITERS = ["\t", "|", ",", ";"];
const RULER = /^[\s|:+-]*$/;
/** A cell that holds a sentence or code, which no header does. */
const NOT_A_HEADING = /[={}]|: |\S+ \S+ \S+ \S+ \S+ \S+ /;

interface Row {
  readonly cells: FieldValue[];
  readonly end: number;
}

/** Finds the cells under a listed heading in CSV, TSV and Markdown tables, and the value in `| ssn | value |` rows. */
export class TableColumns {
  readonly #heading: RegExp;

  constructor(private readonly names: FieldNames) {
    this.#heading = new RegExp(`${names.source}["*\`]{0,2} {0,80}(?:[,;|\\t\\r\\n]|$)`, "gi");
  }

  /** Looks for headers between `from` and `to`. Their tables may run on past `to`. */
  find(text: string, from: number, to: number): FieldValue[] {
    const values: FieldValue[] = [];
    const region = text.slice(from, to);
    this.#heading.lastIndex = 0;
    for (let found; (found = this.#heading.exec(region));) {
      const lineStart = region.lastIndexOf("\n", found.index) + 1;
      const line = region.slice(lineStart, endOfLine(region, lineStart));
      const end = this.#readTable(text, from + lineStart, line, values);
      this.#heading.lastIndex = Math.max(this.#heading.lastIndex, end - from);
    }
    return values;
  }

  #isListed(heading: string): boolean {
    return heading.length <= 300 && this.names.has(heading.replace(/[*`"]/g, ""));
  }

  /** Adds the values of the table whose header is `line`, if it is one, and returns where it ends. */
  #readTable(text: string, start: number, line: string, values: FieldValue[]): number {
    const lineEnd = start + line.length;
    if (this.#isListed(line)) return readColumn(text, lineEnd, values);
    if (line.includes(", ") && /[.!:;{]$/.test(line.trimEnd().slice(-1))) return lineEnd;

    for (const delimiter of DELIMITERS.filter((candidate) => line.includes(candidate))) {
      const { cells } = readRow(line, 0, delimiter);
      const headings = cells.map((cell) => line.slice(cell.start, cell.end));
      const listed = headings.map((heading) => this.#isListed(heading));
      if (!listed.includes(true) || headings.some((heading) => NOT_A_HEADING.test(heading.slice(0, 200)))) continue;

      const filled = cells.filter((cell) => cell.end > cell.start);
      const [, second] = filled;
      const isPair = filled.length === 2 && listed.indexOf(true) === headings.findIndex(Boolean);
      const next = text.slice(lineEnd + 1, lineEnd + 6);
      const looksLikeValue = /\d{3}/.test(headings.findLast(Boolean) ?? "");
      if (isPair && second && (looksLikeValue || (delimiter === "|" && !/--/.test(next)))) {
        values.push({ start: start + second.start, end: start + second.end });
        return lineEnd;
      }
      return readBody(text, lineEnd, delimiter, listed, values);
    }
    return lineEnd;
  }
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

/** Each cell without its padding and quotes. A quoted cell may hold delimiters and line breaks. */
function readRow(text: string, start: number, delimiter: string): Row {
  const cells: FieldValue[] = [];
  for (let at = start; ; at++) {
    let from = at;
    while (text[from] === " " || text[from] === "\ufeff") from++;
    const quoteEnd = text[from] === '"' && delimiter !== "|" ? closingQuote(text, from) : undefined;
    at = quoteEnd ?? from;
    while (at < text.length && text[at] !== "\n" && (text[at] !== delimiter || text[at - 1] === "\\")) at++;
    const to = trimEnd(text, from, at);
    cells.push(
      quoteEnd === to - 1 ? { start: from + 1, end: quoteEnd } : { start: skipSpace(text, from, to), end: to },
    );
    if (text[at] !== delimiter) return { cells, end: at };
  }
}
