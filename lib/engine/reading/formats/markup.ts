import { labelGrid, labelTurns, type Row } from "@/lib/engine/reading/labels/grid";
import type { Marker } from "@/lib/engine/reading/labels/marker";
import { withoutMarkup } from "@/lib/engine/reading/labels/spelling";
import { containerOf, keyOf, MAX_DEPTH, Node, scalarAt, type Source } from "@/lib/engine/reading/node";
import { skipSpace, trimEnd } from "./extent";

const TAG = /<(\/?)([A-Za-z][\w:.-]{0,100})(\s[^<>]{0,2000})?\/?>/g;
const ATTRIBUTE = /\s([\w:.-]{1,60})=(?:"([^"]*)"|'([^']*)')/g;
const NEVER_CLOSED = /^(?:br|hr|img|input|link|col|wbr)$/i;
const NAMES_THE_NEXT = /^(?:dt|key|label)$/i;
const TABLE_TAG = /<(\/?)(table|tr|th|td)(\s[^<>]{0,2000})?>/gi;
/** Spans count only this far along a row, so that a few tags cannot make very many cells. */
const MAX_SPAN = 40;

/** Reads HTML and XML, whole or cut, into the same lists and maps as JSON. Labels the cells of HTML's tables. */
export function readMarkup(source: Source, marker: Marker, roots: Node): void {
  const { text } = source;
  const open: { node: Node; tag: string }[] = [];
  // What a reader of the page would see, in order. Tables have their own rules.
  let shown: Node[] = [];
  let [from, tables] = [0, 0];
  let named: string | undefined;

  const addText = (end: number) => {
    const start = skipSpace(text, text[from] === ":" ? from + 1 : from, end);
    const top = open.at(-1);
    if (start === end || (!top && shown.length === 0)) return;
    const node = scalarAt(source, start, trimEnd(text, start, end), "quoted");
    top?.node.add(node, keyOf("value"));
    if (named && !NAMES_THE_NEXT.test(top?.tag ?? "")) marker.markCell(node, named);
    named = open.slice(-2).some(({ tag }) => NAMES_THE_NEXT.test(tag)) ? marker.labelIn(node) : undefined;
    if (tables === 0) shown.push(node);
  };
  const close = () => {
    const { node, tag } = open.pop() as (typeof open)[number];
    const parent = open.length % MAX_DEPTH === 0 ? roots : (open.at(-1)?.node as Node);
    if (!/^table$/i.test(tag)) parent.add(simplified(node), keyOf(tag.slice(tag.indexOf(":") + 1)));
    else tables--;
  };

  for (const { 0: whole, 1: slash, 2: tag = "", 3: attributes = "", index } of text.matchAll(TAG)) {
    addText(index);
    from = index + whole.length;
    if (slash) {
      const depth = open
        .slice(-8)
        .reverse()
        .findIndex((each) => each.tag === tag);
      for (let closed = 0; closed <= depth; closed++) close();
      continue;
    }
    const node = containerOf("map", source, index);
    for (const { 0: pair, 1: name = "", 2: double, 3: single = "", index: at } of attributes.matchAll(ATTRIBUTE)) {
      const end = index + 1 + tag.length + at + pair.length - 1;
      const value = node.add(scalarAt(source, end - (double ?? single).length, end, "quoted"), keyOf(name));
      if (name === "value" && named) marker.markCell(value, named);
    }
    if (/^(?:input|select|textarea)$/i.test(tag) && /\svalue=|\/$/.test(attributes)) named = undefined;
    open.push({ node, tag });
    if (/^table$/i.test(tag) && tables++ === 0) {
      labelTurns(shown, marker);
      shown = [];
    }
    if (whole.endsWith("/>") || NEVER_CLOSED.test(tag)) close();
  }
  addText(text.length);
  while (open.length > 0) close();
  labelTurns(shown, marker);
  for (const rows of tablesIn(source)) labelGrid(rows, marker);
}

/** An element with only text is that text, and one whose children are all alike is a list of them. */
function simplified(element: Node): Node {
  const { items = [] } = element;
  const [first] = items;
  if (items.length === 1 && first?.name === "value") return first;
  const last = items.at(-1)?.name;
  const alike = items.filter(({ name }) => name === last);
  const isList = last !== "value" && alike.length > 1 && items.slice(-alike.length).every(({ name }) => name === last);
  if (!isList || (alike.length < items.length && items.some(({ name }) => /^(?:name|key|label)$/i.test(name))))
    return element;
  element.form = "list";
  element.items = alike;
  for (const item of alike) item.key = undefined;
  return element;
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
