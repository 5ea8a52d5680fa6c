import { labelGrid, type Row } from "@/lib/engine/reading/labels/grid";
import type { Marker } from "@/lib/engine/reading/labels/marker";
import { looksLikeValue, mayBeHeading } from "@/lib/engine/reading/labels/shapes";
import { headingsNode, scalarAt, type Node, type Source } from "@/lib/engine/reading/node";
import type { Range } from "@/lib/engine/text/spans";
import { endOfLine, lineAt, skipSpace, trimEnd } from "./extent";
import { readColumn } from "./single-column";
import { FOOTER, alignedRow, delimitedRow, DELIMITERS, isRuler, spacedCells, WORD } from "./table-rows";

/** Gives a line's cells and where they end. */
type Cut = (start: number) => { cells: Node[]; end: number };

/** An item of a list in source code, a list on one line, and a card's property with its parameters. */
const NO_ROW = /^[^,]*,$|^[^,|\t[({]*[[({][^\])},]*,|^[\w.-]+;[\w-]+=/;
const MAX_GAP = 3;

/** Labels the cells of delimited, drawn and aligned tables. `lines` are the starts of those that may hold a label. */
export function readTables(source: Source, lines: readonly number[], marker: Marker, roots: Node): void {
  let end = -1;
  for (const start of lines) if (start > end) end = readTable(source, start, marker, roots);
}

/** Returns where the table ends, if there is one. */
function readTable(source: Source, start: number, marker: Marker, roots: Node): number {
  const { text } = source;
  const lineEnd = endOfLine(text, start);
  const line = text.slice(start, trimEnd(text, start, lineEnd));
  const label = /[\t|,;│<]| {2}.|:.*:/.test(line.trimStart().replace(/\([^()]*\)/, ""))
    ? undefined
    : marker.labelOf(line.trim());
  if (label) return readColumn(source, lineEnd, label, marker);
  if ((line.includes(", ") && /[.!:;{]$/.test(line.slice(-1))) || NO_ROW.test(line)) return lineEnd;

  const isLabel = (cell: Node) => marker.labelIn(cell) !== undefined;
  // Colons part cells only where nothing else could.
  const hasColons =
    /^[\w-]+(?::[\w-]+){2,}$/.test(line) && lineAt(text, lineEnd + 1).split(":").length === line.split(":").length;
  for (const delimiter of hasColons ? [":"] : DELIMITERS) {
    if (![...delimiter].some((char) => line.includes(char))) continue;
    const cut: Cut = (at) => delimitedRow(source, at, delimiter);
    const { cells } = cut(start);
    if (cells.length < 2 || !cells.some(isLabel)) continue;
    const { rows, end } = rowsFrom(source, start, cut, delimiter === "|" || delimiter.length > 1);
    const alone = labelGrid(rows, marker, true);
    if (alone) roots.add(headingsNode(alone.cells));
    return end;
  }

  const words = /["':=]/.test(line) ? [] : spacedCells(source, start, WORD);
  const columns = [columnsByRuler(source, lineEnd + 1, start), spacedCells(source, start), words].find(
    (cells) => cells.length > 1 && cells.some(isLabel),
  );
  if (!columns || columns.length > 300) return lineEnd;
  const places = columns.map((cell) => ({ start: cell.start - start, end: cell.end - start }));
  const isSpaced = /\S {2,}\S/.test(line) || isRuler(lineAt(text, lineEnd + 1));
  const cut: Cut = (at) => {
    const words = at === start ? columns : spacedCells(source, at, WORD);
    const isAligned = at > start && isSpaced && (words.length >= columns.length || spacedCells(source, at).length > 1);
    // With single spaces, only a row of as many words can be read. One more is its number.
    const extra = words.length - columns.length;
    const fits =
      at === start ||
      (!isSpaced &&
        words.some((word) => looksLikeValue(word.text)) &&
        (extra === 0 || (extra === 1 && /^\d{1,4}$/.test(words[0]?.text ?? ""))));
    const cells = isAligned
      ? alignedRow(source, at, places)
      : fits
        ? words.slice(extra)
        : isSpaced
          ? spacedCells(source, at)
          : [];
    return { cells, end: endOfLine(text, at) };
  };
  const { rows, end } = rowsFrom(source, start, cut, false);
  const isTable =
    isSpaced || rows[1]?.cells.some((cell, column) => isLabel(columns[column] as Node) && looksLikeValue(cell.text));
  if (!isTable) return lineEnd;
  labelGrid(isSpaced ? rows : rows.map((row, index) => ({ ...row, role: index === 0 ? "headings" : "data" })), marker);
  return end;
}

/** The rows from the line above `start`, which tells a first row from a later one. */
function rowsFrom({ text }: Source, start: number, cut: Cut, isDrawn: boolean): { rows: Row[]; end: number } {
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
    text.slice(start, start + 2) !== "||" &&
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
    const row = cut(at);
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

/** Whether words stand above a number in the first column, or in the second beside other words. */
function isHeadedColumn(cells: readonly Node[], below: readonly Node[]): boolean {
  const first = cells.findIndex((cell) => cell.text !== "");
  return (
    looksLikeValue(below[first]?.text ?? "") ||
    (!looksLikeValue(cells[first + 1]?.text ?? "") && looksLikeValue(below[first + 1]?.text ?? ""))
  );
}

/** The headings that stand above the dashes of a rule with gaps in it. */
function columnsByRuler(source: Source, ruler: number, start: number): Node[] {
  const line = lineAt(source.text, ruler);
  const runs: Range[] = isRuler(line) ? spacedCells(source, ruler, WORD) : [];
  const end = ruler - 1;
  return runs.map((run) => {
    const to = Math.min(end, run.end - ruler + start);
    const from = skipSpace(source.text, Math.min(to, run.start - ruler + start), to);
    return Object.assign(scalarAt(source, from, trimEnd(source.text, from, to)), { end: to });
  });
}
