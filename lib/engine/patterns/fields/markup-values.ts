import { skipSpace, trimEnd } from "./extent";
import type { FieldNames } from "./field-names";
import type { FieldValue } from "./labelled-values";

const TABLE_TAG = /<(\/?)(table|tr|th|td|dl|dt|dd)(?: [^<>]{0,500})?>/gi;
/** A cell whose end tag is further off than this is not read as a heading. */
const MAX_HEADING_LENGTH = 500;

interface Cell extends FieldValue {
  readonly tag: string;
}

/** Finds values in HTML tables and definition lists, and in elements that an attribute names. */
export class MarkupValues {
  readonly #named: RegExp;

  constructor(private readonly names: FieldNames) {
    const attribute = `\\s(?:name|key)=["']${names.source}["']`;
    this.#named = new RegExp(`${attribute}[^<>]{0,200}?(?:\\svalue=(?:"([^"]*)|'([^']*))|(?<!/)>([^<]*))`, "gi");
  }

  /** Reads from `from` to the end of the text. */
  find(text: string, from: number): FieldValue[] {
    const values = this.#inTables(text, from);
    this.#named.lastIndex = from;
    for (let found; (found = this.#named.exec(text));) {
      const end = this.#named.lastIndex;
      values.push({ start: end - (found[1] ?? found[2] ?? found[3] ?? "").length, end });
    }
    return values
      .map(({ start, end }) => ({ start: skipSpace(text, start, end), end: trimEnd(text, start, end) }))
      .filter(({ start, end }) => end > start);
  }

  #inTables(text: string, from: number): FieldValue[] {
    const values: FieldValue[] = [];
    const wordsOf = ({ start, end }: Cell) =>
      end - start > MAX_HEADING_LENGTH ? "" : text.slice(start, end).replace(/<[^<>]*>|:/g, "");
    let columns: boolean[] | undefined;
    for (const row of rowsOf(text, from)) {
      if (row.length === 0) {
        columns = undefined;
        continue;
      }
      const listed = row.map((cell) => this.names.has(wordsOf(cell)));
      const isHeader =
        row.every(({ tag }) => tag === "th") ||
        (!columns && row.every((cell) => cell.tag === "td" && !/\d{3}/.test(wordsOf(cell))));
      if (isHeader) columns = listed;
      else row.forEach((cell, index) => (columns?.[index] || listed[index - 1]) && values.push(cell));
    }
    return values;
  }
}

/** Each row's cells, and an empty row at each edge of a table. A term and its definitions are one row. */
function* rowsOf(text: string, from: number): Generator<Cell[]> {
  let row: Cell[] = [];
  let open: Omit<Cell, "end"> | undefined;
  for (const { 0: whole, 1: slash, 2: name = "", index } of text.slice(from).matchAll(TABLE_TAG)) {
    const tag = name.toLowerCase();
    if (open) row.push({ ...open, end: from + index });
    const isEdge = tag === "table" || tag === "dl";
    if (row.length > 0 && (isEdge || tag === "tr" || (tag === "dt" && !slash))) {
      yield row;
      row = [];
    }
    if (isEdge) yield [];
    open = slash || isEdge || tag === "tr" ? undefined : { tag, start: from + index + whole.length };
  }
  yield open ? [...row, { ...open, end: text.length }] : row;
}
