import type { Node } from "@/lib/engine/reading/node";
import type { Marker } from "./marker";
import { isTypeName, looksLikeValue, mayBeHeading, shownIn } from "./shapes";

export interface Row {
  /** None for a gap between rows. */
  readonly cells: readonly Node[];
  /** What the notation says of the row, if it says anything: a rule below it, or the tags of its cells. */
  readonly role?: "headings" | "data";
}

const textOf = (cell: Node | undefined) => (cell && shownIn(cell)?.text.trim()) ?? "";
const isFilled = (cell: Node) => textOf(cell) !== "";

/**
 * Labels the cells of a table in any notation. A name heads the column below it, wherever its row stands, or names
 * the cells to its right, as in a form. With `mayShift`, a delimiter in a value may have split its cell.
 * Returns the last row of headings if no row follows it.
 */
export function labelGrid(rows: readonly Row[], marker: Marker, mayShift = false): Row | undefined {
  let columns: (string | undefined)[] = [];
  let unused: Row | undefined;
  let above: Row | undefined;
  let named: string | undefined;

  rows.forEach((row, index) => {
    const { cells } = row;
    if (!cells.some(isFilled)) return void (above = undefined);
    const labels = cells.map((cell) => marker.labelIn(shownIn(cell)));
    const holdsValues = cells.some((cell, column) => columns[column] && looksLikeValue(textOf(cell)));
    const heads = labels.some(Boolean) && !holdsValues && isHeadings(row, labels, above, nextOf(rows, index));
    if (row.role !== "headings") labelAcross(row, labels, heads, marker);

    // Two words above two words may as well be a name and its value.
    const [label] =
      heads && nextOf(rows, index) && !row.role && !mayShift && cells.length === 2 && !labels[1] ? labels : [];
    if (label && !nextOf(rows, index)?.cells.some((cell) => looksLikeValue(textOf(cell))))
      marker.markCell(cells[1] as Node, label);

    // A long value goes on in the next row, under an empty name.
    named = heads ? undefined : cells.length === 2 && !isFilled(cells[0] as Node) ? named : labels[0];
    if (named && !labels[0]) marker.markCell(cells[1] as Node, named);

    if (heads) [columns, unused] = [labels, row];
    // After a gap, and under new headings, this is another table.
    else if (row.role === "headings" ? !holdsValues && !unused : !above && !unused && !holdsValues) columns = [];
    else {
      labelColumns(cells, columns, marker, mayShift);
      unused = undefined;
    }
    above = row;
  });
  return unused;
}

function nextOf(rows: readonly Row[], index: number): Row | undefined {
  return rows.slice(index + 1, index + 4).find(({ cells }) => cells.some(isFilled));
}

function isHeadings({ cells, role }: Row, labels: readonly unknown[], above?: Row, below?: Row): boolean {
  if (role) return role === "headings";
  const texts = cells.map(textOf);
  // Beside a name, a type shows a table's definition and not its data.
  if (texts.some((text, column) => labels[column - 1] && isTypeName(text) && !/^(?:date|text|number)$/i.test(text)))
    return false;
  const isWithin = above !== undefined && above.cells.filter(isFilled).length >= texts.filter(Boolean).length;
  // A row of options or settings in a listing only mentions the name.
  if (texts.some((text) => /^--\w/.test(text) || (isWithin && text.includes("=")))) return false;
  if (labels.some((label, column) => label && looksLikeValue(textOf(below?.cells[column])))) return true;
  if (!texts.every(mayBeHeading) || texts.some((text, column) => labels[column - 1] && looksLikeValue(text)))
    return false;
  // Within a table, a name in the first cell names its row.
  return !isWithin || (!labels[texts.findIndex(Boolean)] && !texts.some(looksLikeValue));
}

function labelAcross({ cells }: Row, labels: readonly (string | undefined)[], heads: boolean, marker: Marker): void {
  const first = cells.findIndex(isFilled);
  labels.forEach((label, column) => {
    const next = cells[column + 1];
    if (!label || !next || isTypeName(textOf(next))) return;
    const isStated = textOf(cells[column]).endsWith(":") || (column === first && !heads);
    if (!looksLikeValue(textOf(next)) && (!isStated || (heads && labels[column + 1]))) return;
    // Further cells are more of the same, until the next name.
    const isRowHeading = column === first && !heads;
    const isNumeric = looksLikeValue(textOf(next));
    for (let at = column + 1; at < cells.length; at++) {
      const cell = cells[at] as Node;
      const isMore =
        isRowHeading && !labels[at] && (!isNumeric || /^$|\d/.test(textOf(cell))) && !textOf(cell).endsWith(":");
      if (at > column + 1 && !isMore) break;
      marker.markCell(cell, label);
    }
  });
}

export function labelColumns(
  cells: readonly Node[],
  columns: readonly (string | undefined)[],
  marker: Marker,
  mayShift = false,
): void {
  // An unquoted delimiter, as in 91,250, shifts the cells: take all that might be the column's.
  const extra = mayShift && columns.length > 0 ? Math.max(0, cells.length - columns.length) : 0;
  let last = -1;
  for (let column = 0; column < cells.length; column++) {
    if (columns[column]) last = column;
    const label = column - last <= extra ? columns[last] : undefined;
    if (label) marker.markCell(cells[column] as Node, label, column !== last);
  }
}

/** Names and values by turns, as in a flat list or the texts of a page. With `isPaired`, the notation says so. */
export function labelTurns(cells: readonly Node[], marker: Marker, isPaired = false): void {
  const isValueAt = (parity: number) => cells.some((cell, index) => index % 2 === parity && looksLikeValue(cell.text));
  let alternates: boolean | undefined;
  cells.forEach((cell, index) => {
    const next = cells[index + 1];
    const label = next && marker.labelIn(cell);
    if (!label) return;
    alternates ??= cells.length % 2 === 0 && (isPaired || (isValueAt(1) && !isValueAt(0)));
    const isValue = next.items ? next.text !== "" && alternates : looksLikeValue(next.text) && next.text.length <= 60;
    if (isValue || (alternates && index % 2 === 0)) marker.markCell(next, label);
  });
}
