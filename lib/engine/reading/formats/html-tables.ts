import { labelGrid, type Row } from "@/lib/engine/reading/labels/grid";
import type { Marker } from "@/lib/engine/reading/labels/marker";
import { withoutMarkup } from "@/lib/engine/reading/labels/spelling";
import { keyOf, Node, type Source } from "@/lib/engine/reading/node";
import { skipSpace, trimEnd } from "./extent";

const TABLE_TAG = /<(\/?)(table|tr|th|td)(\s[^<>]{0,2000})?>/gi;
/** Spans count only this far along a row, so that a few tags cannot make very many cells. */
const MAX_SPAN = 40;

export function readHtmlTables(source: Source, marker: Marker): void {
  // A page keeps headings in sight by giving them a table of their own.
  let alone: Row | undefined;
  for (const rows of tablesIn(source)) {
    const continues = alone && rows[0]?.cells.length === alone.cells.length && rows[0].role !== "headings";
    alone = labelGrid(alone && continues ? [alone, ...rows] : rows, marker);
  }
}

interface Table {
  readonly rows: Row[];
  cells: Node[];
  /** The tags of those cells. */
  tags: string[];
  /** By column, how many more rows a cell above still covers. */
  readonly covered: number[];
  cell?: { start: number; attributes: string };
}

const EMPTY = keyOf("");
const spanOf = (attributes: string, name: string) =>
  Math.min(MAX_SPAN, Number(new RegExp(`${name}=["']?(\\d+)`, "i").exec(attributes)?.[1] ?? 1));

/** End tags may be missing, and a table may stand in a cell of another. */
function* tablesIn(source: Source): Generator<Row[]> {
  const { text } = source;
  const fresh = (): Table => ({ rows: [], cells: [], tags: [], covered: [] });
  const open = [fresh()];

  function endCell(table: Table, end: number): void {
    if (!table.cell) return;
    const { cells, covered, cell } = table;
    while ((covered[cells.length] ?? 0) > 0) covered[cells.push(EMPTY) - 1] = (covered[cells.length - 1] as number) - 1;
    const start = skipSpace(text, cell.start, end);
    const written = text.slice(start, Math.min(end, start + 2000));
    // Tags around the whole of the value stay.
    const [before = 0, after = 0] = [/^(?:<[^<>]*>\s*)*/, /(?:<\/[^<>]*>\s*){0,6}$/].map(
      (edge) => edge.exec(written)?.[0].length,
    );
    const isWrapped =
      before + after < written.length &&
      written.length < 2000 &&
      !written.slice(before, written.length - after).includes("<");
    const [from, to] = isWrapped ? [start + before, end - after] : [start, end];
    const shown = withoutMarkup(written) || (/\svalue=["']([^"']*)/.exec(written)?.[1] ?? "");
    const node = new Node("quoted", source, from, trimEnd(text, from, to), shown);
    const hasSpan = cells.length < MAX_SPAN && /span=/i.test(cell.attributes);
    for (let count = hasSpan ? spanOf(cell.attributes, "colspan") : 1; count > 0; count--)
      covered[cells.push(node) - 1] = hasSpan ? spanOf(cell.attributes, "rowspan") - 1 : 0;
    table.cell = undefined;
  }
  function endRow(table: Table): void {
    const { cells, tags, covered } = table;
    if (cells.length === 0) return;
    for (let column = cells.length; column < Math.min(covered.length, cells.length + MAX_SPAN); column++)
      covered[column] = (covered[column] as number) - 1;
    table.rows.push({ cells, role: tags.includes("td") ? (tags[0] === "th" ? "data" : undefined) : "headings" });
    Object.assign(table, { cells: [], tags: [] });
  }

  for (const { 0: whole, 1: slash, 2: name = "", 3: attributes = "", index } of text.matchAll(TABLE_TAG)) {
    const tag = name.toLowerCase();
    const table = open.at(-1) as Table;
    if (tag === "table" && !slash) {
      open.push(fresh());
      continue;
    }
    endCell(table, index);
    if (tag === "table" || tag === "tr") endRow(table);
    else if (!slash) {
      table.cell = { start: index + whole.length, attributes };
      table.tags.push(tag);
    }
    if (tag === "table") yield open.length > 1 ? (open.pop() as Table).rows : table.rows.splice(0);
  }
  for (const table of open) {
    endCell(table, text.length);
    endRow(table);
    yield table.rows;
  }
}
