import { labelGrid, type Row } from "@/lib/engine/reading/labels/grid";
import type { Marker } from "@/lib/engine/reading/labels/marker";
import { looksLikeValue, mayBeHeading } from "@/lib/engine/reading/labels/shapes";
import { headingsNode, scalarAt, type Node, type Source } from "@/lib/engine/reading/node";
import type { Range } from "@/lib/engine/text/spans";
import { endOfLine, lineAt, skipSpace, trimEnd } from "./extent";
import { readColumn } from "./single-column";
import {
  FOOTER,
  alignedRow,
  delimitedRow,
  DELIMITERS,
  isRuler,
  NAMES_WITH_COLONS,
  spacedCells,
  WORD,
} from "./table-rows";

/** Gives a line's cells and where they end. */
type Cut = (start: number) => { cells: Node[]; end: number };

/** An item of a list in source code, a list on one line, and a card's property with its parameters. */
const NO_ROW = /^[^,]*,$|^[^,|\t[({]*[[({][^\])},]*,|^[\w.-]+;[\w-]+=/;
const MAX_GAP = 3;
const MAX_COLUMNS = 300;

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
  const isOneCell = line.length <= 200 && !/[\t|,;│<]| {2}.|:.*:/.test(line.trimStart().replace(/\([^()]*\)/, ""));
  const label = isOneCell && lineEnd < text.length ? marker.labelOf(line.trim()) : undefined;
  if (label) return readColumn(source, lineEnd, label, marker);
  if ((line.includes(", ") && ".!:;{".includes(line.slice(-1))) || NO_ROW.test(line)) return lineEnd;
  return readDelimited(source, start, line, marker, roots) ?? readAligned(source, start, line, marker) ?? lineEnd;
}

function readDelimited(source: Source, start: number, line: string, marker: Marker, roots: Node): number | undefined {
  // Colons part cells only where nothing else could.
  const below = () => lineAt(source.text, endOfLine(source.text, start) + 1);
  const hasColons = NAMES_WITH_COLONS.test(line) && below().split(":").length === line.split(":").length;
  for (const delimiter of hasColons ? [":"] : DELIMITERS) {
    if (![...delimiter].some((char) => line.includes(char))) continue;
    const cut: Cut = (at) => delimitedRow(source, at, delimiter);
    const { cells } = cut(start);
    if (cells.length < 2 || !cells.some((cell) => marker.labelIn(cell))) continue;
    const { rows, end } = rowsFrom(source, start, cut, delimiter === "|" || delimiter.length > 1);
    const alone = labelGrid(rows, marker, true);
    if (alone) roots.add(headingsNode(alone.cells));
    return end;
  }
  return undefined;
}

function readAligned(source: Source, start: number, line: string, marker: Marker): number | undefined {
  const { text } = source;
  const next = endOfLine(text, start) + 1;
  if (!/\S {2,}\S/.test(line) && !isRuler(lineAt(text, next))) return readWords(source, start, line, marker);
  const columns = [columnsByRuler(source, next, start), spacedCells(source, start), wordsOf(source, start, line)].find(
    (cells) => cells.length > 1 && cells.some((cell) => marker.labelIn(cell)),
  );
  if (!columns || columns.length > MAX_COLUMNS) return undefined;

  const places = columns.map((cell) => ({ start: cell.start - start, end: cell.end - start }));
  const cellsAt = (at: number) => {
    if (at === start) return columns;
    const cells = spacedCells(source, at);
    const isRow = at > start && (cells.length > 1 || spacedCells(source, at, WORD).length >= columns.length);
    return isRow ? alignedRow(source, at, places) : cells;
  };
  const { rows, end } = rowsFrom(source, start, (at) => ({ cells: cellsAt(at), end: endOfLine(text, at) }), false);
  labelGrid(rows, marker);
  return end;
}

/** With single spaces, only a row of as many words can be read. One more is its number. */
function readWords(source: Source, start: number, line: string, marker: Marker): number | undefined {
  const { text } = source;
  const next = endOfLine(text, start) + 1;
  const columns = /\d/.test(lineAt(text, next)) ? wordsOf(source, start, line) : [];
  const cellsAt = (at: number) => {
    const words = spacedCells(source, at, WORD);
    const extra = words.length - columns.length;
    const fits = extra === 0 || (extra === 1 && /^\d{1,4}$/.test(words[0]?.text ?? ""));
    return fits && words.some((word) => looksLikeValue(word.text)) ? words.slice(extra) : [];
  };
  const first = columns.length > 1 ? cellsAt(next) : [];
  if (!first.some((cell, column) => looksLikeValue(cell.text) && marker.labelIn(columns[column]))) return undefined;

  const cut: Cut = (at) => ({
    cells: at === start ? columns : at > start ? cellsAt(at) : [],
    end: endOfLine(text, at),
  });
  const { rows, end } = rowsFrom(source, start, cut, false);
  labelGrid(
    rows.map((row, index) => ({ ...row, role: index === 0 ? "headings" : "data" })),
    marker,
  );
  return end;
}

const wordsOf = (source: Source, start: number, line: string) =>
  /["':=]|\.$/.test(line) ? [] : spacedCells(source, start, WORD);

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
