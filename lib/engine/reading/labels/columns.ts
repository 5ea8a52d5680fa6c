// A list of columns in one place, and rows by position in another.
import { delimitedRows } from "@/lib/engine/reading/formats/table-rows";
import { headingsNode, type Node } from "@/lib/engine/reading/node";
import { labelColumns } from "./grid";
import type { Marker } from "./marker";
import { RowIndex } from "./row-index";
import { DESCRIBES_COLUMNS, holdsAValue, isValueKey, looksLikeValue, NAME_KEY, shownIn } from "./shapes";

export interface Headings {
  readonly node: Node;
  readonly labels: readonly (string | undefined)[];
}

const MAY_HEAD_DATA = /^$|col|field|head|schema|meta|name|keys|description|row_?type/i;
/** How many things the Python database API says of each column. */
const DRIVER_TUPLE = 7;
const DATA_KEY = /^$|rows?|data|values|records|results?|items|tuples|entries|lines|body|csv/i;

/** A list of names, or of descriptions of columns, of which one is wanted. */
export function headingsOf(node: Node, marker: Marker): Headings | undefined {
  const { form, items = [], name, text } = node;
  if (form !== "list" || text !== "") return undefined;
  // In source code, one name in brackets is a subscript or an argument.
  if (items.length === 1 && !node.key && node.source && node.source.text.length > node.end - node.start + 20)
    return undefined;
  const labels: (string | undefined)[] = [];
  for (const item of items) {
    // A driver describes a column by a tuple that starts with its name.
    const isTuple =
      item.form === "list" &&
      (DESCRIBES_COLUMNS.test(name) ||
        /col|field|schema/i.test(name) ||
        (item.items?.length === DRIVER_TUPLE && item.items.at(-2)?.text === "None"));
    if (item.form === "list" && !isTuple) return undefined;
    if (item.items?.some((member) => isValueKey(member.name) && member.isScalar && looksLikeValue(member.text)))
      return undefined;
    if (item.form === "number" || (item.form === "bare" && name === "")) return undefined;
    const names = isTuple
      ? item.items?.slice(0, 1)
      : (item.items?.filter((member) => NAME_KEY.test(member.name)) ?? [item]);
    labels.push((names?.length ? names : [item]).map((each) => marker.labelIn(shownIn(each))).find(Boolean));
  }
  // Among other lists, it is a row of their grid.
  const isInGrid =
    node.parent?.form === "list" &&
    (node.parent.items?.length ?? 0) > 1 &&
    items.every((item) => item.form !== "map" || shownIn(item));
  const isPair = items.some((item, index) => labels[index - 1] && looksLikeValue(item.text));
  return labels.some(Boolean) && !isInGrid && !isPair ? { node, labels } : undefined;
}

/** Columns that one string declares, as in `"schema": "who STRING, salary INT"`. */
export function addDeclaredColumns({ name, text }: Node, within: Node): void {
  if (!/schema|columns|fields/i.test(name) || text.length > 10_000 || !/^\w+:? ?\w*(?:\([\d,]+\))?, ?\w/.test(text))
    return;
  within.add(headingsNode(text.split(/,(?!\d) ?/).map((column) => ({ text: column.split(/[ :]/)[0] ?? "" }))));
}

/** Gives each list of headings to the nearest rows of its width. `named` are the labels found by an id instead. */
export function bindColumns(root: Node, all: readonly Headings[], marker: Marker, named: ReadonlySet<string>): void {
  if (all.length === 0) return;
  const index = new RowIndex(root, new Set(all.map(({ node }) => node)), marker);

  all.forEach(({ node, labels }) => {
    let data: Node | undefined;
    for (let [from, around] = [node, node.parent]; around; [from, around] = [around, around.parent]) {
      const hasKeys = index.hasKeysIn(around);
      const rows = index
        .rowsFor(node, labels.length, around)
        .filter((row) => !hasKeys || row.parent?.form === "list" || row.parent === node.parent);
      // Names with their values, such as a query's parameters, are labelled already.
      if (
        labels.length === 2 &&
        rows.some(({ items }) => marker.labelIn(items?.[0]) && looksLikeValue(items?.[1]?.text ?? ""))
      )
        return;
      // Of `metricValues` and `dimensionValues`, `metricHeaders` head the first.
      const stem = /^[a-z]{4,}(?=[A-Z_])/.exec(node.name)?.[0];
      const namesakes = stem ? rows.filter((row) => row.name.startsWith(stem)) : [];
      if (areColumns(rows)) labelColumns(rows, labels, marker);
      else for (const row of namesakes.length > 0 ? namesakes : rows) labelColumns(row.items ?? [], labels, marker);
      if (rows.length > 0 || hasKeys) return;

      // Reading the same data for each of many lists would be quadratic.
      const beside = index.isAmongFirst(node, around) ? dataBeside(around, from) : [];
      if (beside.some((each) => each.key && each.items?.length === 0)) return;
      if (beside.filter((each) => bindLoosely(each, labels, marker)).length > 0) return;
      // Among the lists of a text, only one of lists looks like rows.
      data ??= beside.find((each) => holdsAValue(each) && (each.key || !each.source || each.items?.[0]?.items));
    }
    const isLost = data && MAY_HEAD_DATA.test(node.name) && node.parent?.form !== "list";
    for (const label of isLost ? labels : []) if (label && !named.has(label)) marker.unlocated.add(label);
  });
}

/** As many lists as each has items may be rows or columns. In a column, all values look alike. */
function areColumns(lists: readonly Node[]): boolean {
  if (lists.length < 2 || lists.some(({ items }) => items?.length !== lists.length)) return false;
  const looks = lists.map(
    ({ items = [] }) => new Set(items.filter(({ form }) => form !== "word").map(({ text }) => /\d/.test(text))),
  );
  return looks.every(({ size }) => size <= 1) && new Set(looks.flatMap((look) => [...look])).size > 1;
}

function dataBeside({ form, items = [] }: Node, from: Node): Node[] {
  if (form === "list" || items.length > 50) return [];
  return items.filter((item) => item !== from && DATA_KEY.test(item.name) && item.form !== "number");
}

/** Rows as lines of text, rows run together in one list, or rows that lost their empty last cells. */
function bindLoosely(data: Node, labels: Headings["labels"], marker: Marker): boolean {
  const width = labels.length;
  const items = data.form === "list" ? (data.items ?? []) : [];
  let rows = (data.items ?? [data]).flatMap(({ inner }) => (inner ? delimitedRows(inner.source, width) : []));
  if (rows.length === 0 && items.every((item) => item.isScalar)) {
    const fits =
      items.length % width === 0 && (width === 1 ? data.key || holdsAValue(data) : data.key && holdsAValue(data));
    for (let start = 0; fits && start < items.length; start += width) rows.push(items.slice(start, start + width));
  } else if (rows.length === 0) {
    rows = items.map((row) => (row.form === "list" && row.items) || []);
    if (rows.some((cells) => cells.length >= width || marker.labelIn(cells[0]))) return false;
  }
  for (const cells of rows) labelColumns(cells, labels, marker, true);
  return rows.some(({ length }) => length > 0);
}
