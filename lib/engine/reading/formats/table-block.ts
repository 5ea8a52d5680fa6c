import type { Row } from "@/lib/engine/reading/labels/grid";
import { looksLikeValue, mayBeHeading } from "@/lib/engine/reading/labels/shapes";
import { scalarAt, type Node, type Source } from "@/lib/engine/reading/node";
import { lineAt } from "./extent";
import { FOOTER, isRuler } from "./table-rows";

/** Gives a line's cells and where they end. */
export type Cut = (start: number) => { cells: Node[]; end: number };

const MAX_GAP = 3;

/** The rows from the line above `start`, which tells a first row from a later one. */
export function rowsFrom({ text }: Source, start: number, cut: Cut, isDrawn: boolean): { rows: Row[]; end: number } {
  const rows: Row[] = [];
  const lineAbove = (at: number) => (at < 2 ? 0 : text.lastIndexOf("\n", at - 2) + 1);
  const isBelowRuler = start > 0 && isRuler(lineAt(text, lineAbove(start)));
  const above = isBelowRuler ? lineAbove(lineAbove(start)) : lineAbove(start);
  const before = above < start && !isRuler(lineAt(text, above)) ? cut(above) : undefined;
  if (before && before.end < start && before.cells.length > 1) rows.push({ cells: before.cells, role: "data" });

  const first = cut(start);
  const width = first.cells.length;
  const filled = first.cells.filter((cell) => cell.text !== "").length;
  const hasRuler = isRuler(lineAt(text, first.end + 1));
  // Where every row has a rule below it, a rule says nothing.
  const heads = hasRuler && !(isBelowRuler && rows.length > 0) && first.cells.every((cell) => mayBeHeading(cell.text));
  const isPair =
    isDrawn &&
    !hasRuler &&
    filled === 2 &&
    / [|│] |^[|│](?!\|)/.test(lineAt(text, start)) &&
    !isHeadedColumn(first.cells, cut(first.end + 1).cells);
  rows.push({
    cells: first.cells,
    role:
      heads && !first.cells.slice(1).every((cell) => cell.text === "" || looksLikeValue(cell.text))
        ? "headings"
        : isPair
          ? "data"
          : undefined,
  });

  let end = first.end;
  for (let at = end + 1, gap = 0; at < text.length && gap <= MAX_GAP;) {
    const line = lineAt(text, at);
    if (isRuler(line)) {
      at += line.length + 1;
      continue;
    }
    const row = gap === 0 ? withRestOfRow(cut(at), width, cut) : cut(at);
    const isRow = row.cells.length > 1 && !FOOTER.test(line) && (gap === 0 || row.cells.length === width);
    if (isRow && gap > 0) rows.push({ cells: [] });
    if (isRow) {
      rows.push({ cells: row.cells });
      end = row.end;
    }
    gap = isRow ? 0 : gap + 1;
    at = row.end + 1;
  }
  return { rows, end };
}

/** A line break in a cell that has no quotes leaves two short rows, which together have one cell too many. */
function withRestOfRow(row: ReturnType<Cut>, width: number, cut: Cut): ReturnType<Cut> {
  const rest = row.cells.length > 1 && row.cells.length < width ? cut(row.end + 1) : undefined;
  const [cell, last] = [row.cells.at(-1), rest?.cells[0]];
  if (!rest || !cell?.source || !last || rest.cells.length < 2 || row.cells.length + rest.cells.length !== width + 1)
    return row;
  return {
    cells: [...row.cells.slice(0, -1), scalarAt(cell.source, cell.start, last.end), ...rest.cells.slice(1)],
    end: rest.end,
  };
}

/** Whether words stand above a number in the first column, or in the second beside other words. */
function isHeadedColumn(cells: readonly Node[], below: readonly Node[]): boolean {
  const first = cells.findIndex((cell) => cell.text !== "");
  return (
    looksLikeValue(below[first]?.text ?? "") ||
    (!looksLikeValue(cells[first + 1]?.text ?? "") && looksLikeValue(below[first + 1]?.text ?? ""))
  );
}
