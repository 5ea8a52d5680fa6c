import type { Node } from "@/lib/engine/reading/node";
import { Aliases } from "./aliases";
import { addDeclaredColumns, bindColumns, headingsOf, type Headings } from "./columns";
import { labelGrid, labelTurns, type Row } from "./grid";
import type { Marker } from "./marker";
import {
  ABOUT_A_FIELD,
  DESCRIBES_COLUMNS,
  cellsOf,
  holdsValue,
  isDescriptorKey,
  isValueKey,
  looksLikeValue,
  NAME_KEY,
} from "./shapes";
import { placedCells } from "./placed-cells";

/** Labels the values of a whole payload by its shape. A name and its values may stand in different texts. */
export function labelTree(root: Node, marker: Marker): void {
  const aliases = new Aliases(marker);
  const headings: Headings[] = [];

  /** Returns how far below the node the nearest name that is itself data stands. */
  function visit(node: Node): number {
    if (node.inner) {
      addDeclaredColumns(node, node.inner.root);
      visit(node.inner.root);
    }
    if (!node.items) return marker.labelIn(node) ? 0 : Infinity;
    let nearest = Infinity;
    for (const item of node.items) {
      const label = item.key && isLabelledByKey(item) ? marker.labelOf(item.name) : undefined;
      if (label) marker.mark(item, label);
      if (item.key?.inner) visit(item.key.inner.root);
      if (!label || !marker.takesWhole) nearest = Math.min(nearest, visit(item) + 1);
    }
    if (nearest <= 4 && node.form === "map") {
      labelSiblings(node, marker);
      if (nearest <= 2) aliases.collect(node);
    }
    if (nearest <= MAX_WRAPPING && node.form !== "sequence") {
      const found = nearest <= 3 ? headingsOf(node, marker) : undefined;
      if (found) headings.push(found);
      if (node.form === "list" && nearest === 1) labelList(node, marker);
      if (node.form === "list" && nearest === 2) {
        labelShownTexts(node, marker);
        labelPathPair(node, marker);
      }
      const rows = nearest > 1 || node.form === "map" ? (placedCells(node) ?? rowsOf(node)) : undefined;
      if (rows) labelGrid(rows, marker);
    }
    return nearest;
  }

  visit(root);
  const named = aliases.apply(root);
  bindColumns(root, headings, marker, named);
}

/** How deep in a list of rows the text of a cell may lie. */
const MAX_WRAPPING = 11;
const SHOWS_A_NAME = /^(?:\w*value|content|ref|descriptor)$/i;

/** Outside JSON, keys are read with the other labels that stand before their values. */
const isLabelledByKey = ({ key, source }: Node) => !source || key?.form === "string";

function rowsOf({ form, items = [], name, parent }: Node): Row[] | undefined {
  if (form !== "list" || (items.length === 1 && rowsInSection(items[0] as Node)) || DESCRIBES_COLUMNS.test(name))
    return undefined;
  // As in `OrderedDict([(name, value), …])`.
  const arePairs =
    items.every((item) => item.items?.length === 2) && (Boolean(parent?.text) || /entries|pairs|headers/i.test(name));
  const rows = items
    .flatMap((item) => rowsInSection(item) ?? item)
    .map((item): Row => ({ cells: cellsOf(item) ?? [], role: arePairs ? "data" : undefined }));
  // Records that name their own members are no cells.
  const isCell = (cell: Node) => cell.form !== "map" || !cell.items?.some((member) => /name$|key$/i.test(member.name));
  return rows.some(({ cells }) => cells.length > 0) && rows.every(({ cells }) => cells.every(isCell))
    ? rows
    : undefined;
}

/** Below a row of headings, the others may stand together in a list of their own. */
function rowsInSection({ form, items = [] }: Node): Node[] | undefined {
  if (form === "map") return items.find((member) => /^rows$/i.test(member.name))?.items;
  return items.length > 0 && items.every((row) => row.form === "list" && row.items?.[1]?.isScalar) ? items : undefined;
}

/** `[[0, "ssn"], "…"]`: a path and the value at its end. */
function labelPathPair({ items = [] }: Node, marker: Marker): void {
  const [path, value, more] = items;
  const label = value?.isScalar && !more && marker.labelIn(path?.items?.at(-1));
  if (label) marker.markCell(value, label);
}

/** The texts of a page or a scan, each in a record of its own. */
function labelShownTexts({ items = [] }: Node, marker: Marker): void {
  const textOf = ({ items: members = [] }: Node) => {
    const key = members.some(({ name }) => name === "role") ? /^name$/ : /^(?:text|content)$/i;
    return members.some(({ name }) => isValueKey(name)) ? [] : (members.find(({ name }) => key.test(name)) ?? []);
  };
  labelTurns(items.flatMap(textOf), marker);
}

/** `["ssn", "…"]`, or more of them in one flat list. A call in source code is no such list. */
function labelList({ items = [], text, parent }: Node, marker: Marker): void {
  const isArguments = text !== "" && parent?.form === "sequence";
  if (items.some((item) => item.form === "bare" && marker.labelIn(item)) || (isArguments && items.length > 2)) return;
  labelTurns(items, marker);
}

/** `{name: "ssn", value: "…"}`, by whatever keys. */
function labelSiblings({ items = [] }: Node, marker: Marker): void {
  for (const member of items.length <= 60 ? items : []) {
    const label = nameIn(member, marker);
    if (!label) continue;
    // Where names and values follow one another in one map, each name has those up to the next.
    const isName = NAME_KEY.test(member.name);
    const isAnother = (other: Node) => other !== member && other.name === member.name;
    const after = items.slice(items.indexOf(member) + 1);
    const own = items.some(isAnother)
      ? after.slice(0, (after.findIndex(isAnother) + 1 || after.length + 1) - 1)
      : items;
    const others = own.filter((other) => other !== member && other.key);
    let values = others.filter(
      (other) => isValueKey(other.name) || (holdsValue(other) && (isName || looksLikeValue(other.text))),
    );
    if (values.length === 0 && isName && member.isScalar)
      values = others.filter(
        ({ name, text }) =>
          !isDescriptorKey(name) && /^(?:[A-Z]{3} ?)?[^\p{L}]{4,}$/u.test(text) && looksLikeValue(text),
      );
    for (const value of values) marker.markCell(value, label);
  }
}

function nameIn(member: Node, marker: Marker, depth = 0): string | undefined {
  if (member.isScalar) {
    const isName =
      depth === 0 ? !/^values?$/i.test(member.name) : NAME_KEY.test(member.name) || SHOWS_A_NAME.test(member.name);
    return isName ? marker.labelIn(member) : undefined;
  }
  if (depth === 0 && member.form === "list" && /path$/i.test(member.name)) return marker.labelIn(member.items?.at(-1));
  const holdsName = depth === 0 ? member.form === "map" && ABOUT_A_FIELD.test(member.name) : depth < 3;
  for (const inner of holdsName ? (member.items?.slice(0, member.form === "map" ? 20 : 1) ?? []) : []) {
    const label = nameIn(inner, marker, depth + 1);
    if (label) return label;
  }
  return undefined;
}
