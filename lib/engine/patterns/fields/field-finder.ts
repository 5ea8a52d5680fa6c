import { findUnescaped, unescapeText } from "@/lib/engine/text/escapes";
import { forEachPiece } from "@/lib/engine/text/pieces";
import { addSpans, mergeSpans, type Span } from "@/lib/engine/text/spans";
import { endOfLiteral, skipSpace } from "./extent";
import type { FieldNames } from "./field-names";
import { LabelledValues, type FieldValue } from "./labelled-values";
import { MarkupValues } from "./markup-values";
import { TableColumns } from "./table-columns";

/** Finds the values of listed fields in a text: in JSON at any depth of escaping, after labels, in tables and in markup. */
export class FieldFinder {
  readonly #labels: LabelledValues;
  readonly #tables: TableColumns;
  readonly #markup: MarkupValues;

  constructor(
    private readonly names: FieldNames,
    private readonly placeholder: string,
  ) {
    this.#labels = new LabelledValues(names);
    this.#tables = new TableColumns(names);
    this.#markup = new MarkupValues(names);
  }

  /** Gives merged spans, and tells `report` the text of each value. */
  find(text: string, report: (value: string) => void, layer = 0): Span[] {
    if (!this.names.mayBeIn(text)) return [];
    const spans: Span[] = [];

    const take = ({ start, end, quote = "" }: FieldValue) => {
      const replacement = quote + (quote ? JSON.stringify(this.placeholder).slice(1, -1) : this.placeholder) + quote;
      const value = text.slice(start, end);
      if (value === replacement || value === this.placeholder) return;
      report(value);
      spans.push({ start, end, replacement });
    };
    const lookInside = (raw: string, plain: string, offset: number) =>
      addSpans(
        spans,
        findUnescaped(raw, plain, layer, (next) => this.find(plain, report, next)),
        offset,
      );

    // How far the tables and values found so far reach. Nothing inside them is read again, which keeps the work linear.
    let tablesEnd = 0;
    let labelsEnd = 0;
    let hasReadMarkup = false;
    forEachPiece(text, (kind, start, end) => {
      if (kind === "number" || (kind !== "prose" && end <= labelsEnd)) return;
      const raw = text.slice(start, end);
      if (!this.names.mayBeIn(raw)) return;
      const plain = unescapeText(raw);
      if (kind === "prose") {
        const labelled = this.#labels.find(text, Math.max(start, labelsEnd), end);
        const tables = this.#tables.find(text, Math.max(start, tablesEnd), end);
        labelsEnd = labelled.at(-1)?.end ?? labelsEnd;
        tablesEnd = tables.end;
        labelled.forEach(take);
        tables.values.forEach(take);
        if (!hasReadMarkup && raw.includes("<")) {
          hasReadMarkup = true;
          this.#markup.find(text, start).forEach(take);
        }
        if (plain !== raw) lookInside(raw, plain, start);
      } else if (kind === "key" && this.names.has(plain)) {
        const valueStart = skipSpace(text, text.indexOf(":", end) + 1);
        labelsEnd = endOfJsonValue(text, valueStart);
        if (labelsEnd > valueStart) take({ start: valueStart, end: labelsEnd, quote: '"' });
      } else {
        lookInside(raw, plain, start);
      }
    });
    return mergeSpans(spans);
  }
}

const NUMBER = /-?\d[\d.eE+-]*(?=\s*[,\]}])/y;

function endOfJsonValue(text: string, start: number): number {
  NUMBER.lastIndex = start;
  return NUMBER.test(text) ? NUMBER.lastIndex : endOfLiteral(text, start);
}
