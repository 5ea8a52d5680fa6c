import { labelColumns } from "@/lib/engine/reading/labels/grid";
import type { Marker } from "@/lib/engine/reading/labels/marker";
import { containerOf, headingsNode, scalarAt, type Node, type Source } from "@/lib/engine/reading/node";
import { closingQuote, endOfLine, skipSpace, trimEnd } from "./extent";
import { delimitedRow } from "./table-rows";

const NAME = '(?:[\\w$.]|["`[][^"`\\]\\n]{1,100}["`\\]]){1,100}';
const STATEMENT = new RegExp(
  `\\b(?:(create)\\s+(?:\\w+\\s+){0,3}?table\\s+(?:if\\s+not\\s+exists\\s+)?(${NAME})|(?:into|insert(?!\\s+(?:into|or|ignore)\\b)|(copy))\\s+(${NAME})|(insert|set|key|where)(?=\\s*\\()|(select)\\s)\\s*`,
  "gi",
);
const BEFORE_ROWS =
  /\s*(?:(?:overriding\s+\w+\s+value\s+)?values?|=|select)\s*(?:row\s*)?(?:\(|(?<=select\s+)(?=[\d']))/iy;
const BEFORE_LINES = /\s*from\s+stdin([^;\n]{0,200});?\r?\n/iy;
const NEXT_ROW = /\s*,\s*(?:row\s*)?\(/iy;
const PARAMETER = /^(?:\?|\$\d+|%s|%\(\w+\)s|[:@]\w+|\$?\{.*\}|default|excluded\..*)$/i;
const CONSTRAINT = /^(?:primary|foreign|unique|constraint|check|key|index)\b/i;
const SELECTED = /(?:distinct\s+)?([^;]{1,2000}?)\s+from\s/iy;

/** Labels the values of `INSERT`, `UPDATE … SET (…)` and `COPY`. The columns of a `SELECT` head any rows beside it. */
export function readSql(source: Source, marker: Marker, roots: Node): void {
  const { text } = source;
  const tables = new Map<string, Node[]>();
  const isAt = (regex: RegExp, at: number) => ((regex.lastIndex = at), regex.exec(text));

  STATEMENT.lastIndex = 0;
  for (let found; (found = STATEMENT.exec(text));) {
    const [, isCreate, created, isCopy, target, , isSelect] = found;
    let at = STATEMENT.lastIndex;
    if (isSelect) {
      const selected = selectedIn(source, at);
      if (selected.some((name) => marker.labelIn(name))) roots.add(headingsNode(selected, "selected"));
      STATEMENT.lastIndex = Math.max(at, selected.at(-1)?.end ?? at);
      continue;
    }
    const table = (created ?? target ?? "").replace(/^.*\.|["`[\]]/g, "").toLowerCase();
    let columns = tables.get(table) ?? [];
    if (text[at] === "(") ({ cells: columns, end: at } = listAt(source, at + 1));
    STATEMENT.lastIndex = at;
    if (isCreate) {
      const names = columns.filter((column) => !CONSTRAINT.test(column.text));
      tables.set(
        table,
        names.map(({ start, text: whole }) =>
          scalarAt(source, start, start + (/^(?:"[^"]*"|\S+)/.exec(whole)?.[0].length ?? 0)),
        ),
      );
      continue;
    }
    // Looked at only when rows follow, since a table's columns may be many.
    const labelsOf = () => columns.map((column) => marker.labelOf(column.text.replace(/["`[\]]/g, "")));

    const options = isCopy && isAt(BEFORE_LINES, at);
    if (options)
      at = readLines(source, BEFORE_LINES.lastIndex, /csv/i.test(options[1] ?? "") ? "," : "\t", labelsOf(), marker);
    let labels: (string | undefined)[] | undefined;
    for (let next = BEFORE_ROWS; !isCopy && isAt(next, at); next = NEXT_ROW) {
      const row = listAt(source, next.lastIndex);
      at = row.end;
      if (row.cells.length < columns.length / 50) continue;
      labels ??= labelsOf();
      const cells = row.cells.map(literalOf);
      const isBound = row.cells.some((cell, column) => labels?.[column] && PARAMETER.test(cell.text));
      // The parameters may be logged beside the statement.
      if (isBound && next === BEFORE_ROWS) roots.add(headingsNode(columns, "selected"));
      labelColumns(
        cells,
        labels.map((label, column) => (PARAMETER.test(row.cells[column]?.text ?? "") ? undefined : label)),
        marker,
      );
    }
    STATEMENT.lastIndex = at;
  }
}

/** The name that each item of a `SELECT` has in the result, or the column that it renames. */
function selectedIn(source: Source, at: number): Node[] {
  SELECTED.lastIndex = at;
  const [whole, list] = SELECTED.exec(source.text) ?? [];
  if (!whole || !list) return [];
  const start = at + whole.indexOf(list);
  return listAt(source, start, start + list.length).cells.map((cell) => {
    const name = /^[\w."`]+(?:\([\w.]+\))?/.exec(cell.text)?.[0] ?? "";
    return scalarAt(source, cell.start, cell.start + name.length);
  });
}

/** The columns that the queries in a text select, where one is wanted. */
export function headingsInQueries(text: string, marker: Marker): Node[] {
  const roots = containerOf("sequence");
  readSql({ text, values: [] }, marker, roots);
  return roots.items ?? [];
}

function readLines(
  source: Source,
  from: number,
  delimiter: string,
  labels: (string | undefined)[],
  marker: Marker,
): number {
  let at = from;
  while (at < source.text.length && !source.text.startsWith("\\.", at)) {
    const row = delimitedRow(source, at, delimiter);
    labelColumns(row.cells, labels, marker);
    at = row.end + 1;
  }
  return Math.min(at, endOfLine(source.text, at));
}

/** The items up to the closing bracket, parted by the commas outside their own quotes and brackets. */
function listAt(source: Source, from: number, limit = source.text.length): { cells: Node[]; end: number } {
  const { text } = source;
  const cells: Node[] = [];
  for (let [at, start, depth] = [from, from, 0]; ; at++) {
    const char = at < limit ? text.charAt(at) : ";";
    if (char === "'" || char === '"') at = Math.min(limit - 1, endOfString(text, at));
    else if (char === "(" || char === "[") depth++;
    else if (depth > 0 && char !== ";") depth -= Number(char === ")" || char === "]");
    else if (char === "," || char === ")" || char === ";") {
      const first = skipSpace(text, start, at);
      cells.push(scalarAt(source, first, trimEnd(text, first, at)));
      if (char !== ",") return { cells, end: Math.min(limit, at + 1) };
      start = at + 1;
    }
  }
}

/** In some dialects a backslash escapes a quote, and in others `'C:\'` is a whole string. */
function endOfString(text: string, start: number): number {
  const first = text.indexOf(text.charAt(start), start + 1);
  return first !== -1 && /^.\s*[,)]/.test(text.slice(first, first + 4)) ? first : closingQuote(text, start);
}

function literalOf(cell: Node): Node {
  const isString = cell.source && cell.text.length > 1 && /^[NE]?['"]/.test(cell.text) && /['"]$/.test(cell.text);
  return isString ? scalarAt(cell.source, cell.start + cell.text.search(/['"]/) + 1, cell.end - 1, "quoted") : cell;
}
