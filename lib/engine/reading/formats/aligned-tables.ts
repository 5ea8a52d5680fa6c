// Tables whose cells only spaces part.
import { labelGrid } from "@/lib/engine/reading/labels/grid";
import type { Marker } from "@/lib/engine/reading/labels/marker";
import { looksLikeValue } from "@/lib/engine/reading/labels/shapes";
import { scalarAt, type Node, type Source } from "@/lib/engine/reading/node";
import type { Range } from "@/lib/engine/text/spans";
import { endOfLine, lineAt, skipSpace, trimEnd } from "./extent";
import { rowsFrom, type Cut } from "./table-block";
import { isRuler, spacedCells, WORD } from "./table-rows";

const MAX_COLUMNS = 300;
/** A terminal gives each of these two places. */
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff]/g;

/** Returns where the table ends, if there is one. */
export function readAligned(source: Source, start: number, line: string, marker: Marker): number | undefined {
  const { text } = source;
  const next = endOfLine(text, start) + 1;
  const runs = isRuler(lineAt(text, next)) ? spacedCells(source, next, WORD) : undefined;
  if (!runs && !/\S {2,}\S/.test(line)) return readWords(source, start, line, marker);

  const isLabel = (cell: Node) => !/:$|^--/.test(cell.text) && marker.labelIn(cell) !== undefined;
  const ruled = (runs ?? []).map((run) => ({ start: run.start - next, end: run.end - next }));
  const aboveRuns = ruled.map((run) => {
    const to = Math.min(next - 1, start + run.end);
    const from = skipSpace(text, Math.min(to, start + run.start), to);
    return scalarAt(source, from, trimEnd(text, from, to));
  });
  const columns = [aboveRuns, spacedCells(source, start), wordsOf(source, start, line)].find(
    (cells) => cells.length > 1 && cells.some(isLabel),
  );
  if (!columns || columns.length > MAX_COLUMNS) return undefined;

  const isExact = columns === aboveRuns;
  const places = isExact ? ruled : placesOf(columns, start);
  let isAskew = false;
  const cellsAt = (at: number) => {
    if (at === start) return columns;
    const [cells, words] = [spacedCells(source, at), spacedCells(source, at, WORD)];
    if (at < start || (cells.length < 2 && words.length < columns.length)) return cells;
    if (!isExact && cells.length === columns.length) return cells;
    if (cells.length === 1 && words.length === columns.length) return words;
    const row = byPlace(source, at, cells, words, places);
    isAskew ||= !isExact && placesOf(row, at).filter((place, column) => isOff(place, places[column])).length > 1;
    // A word that was cut from the end of a longer cell is no value.
    const starts = new Set(cells.map((cell) => cell.start));
    const isCutOff = (cell: Node) => cell.text !== "" && !starts.has(cell.start) && !looksLikeValue(cell.text);
    isAskew ||= !isExact && row.some((cell, column) => isCutOff(cell) && isLabel(columns[column] as Node));
    return row;
  };
  const { rows, end } = rowsFrom(source, start, (at) => ({ cells: cellsAt(at), end: endOfLine(text, at) }), false);
  // In a listing, a first cell is some thing's name and not a field's.
  const isListing = (rows[0]?.cells.length ?? 0) > 3 && rows[0]?.cells !== columns && isLabel(columns[0] as Node);
  if (isListing && !columns.some((cell) => looksLikeValue(cell.text)) && !columns.slice(1).some(isLabel))
    return undefined;
  labelGrid(rows, marker);
  for (const label of isAskew ? columns.flatMap((cell) => marker.labelIn(cell) ?? []) : []) marker.unlocated.add(label);
  return end;
}

/** A cell is aligned with its heading on the left, on the right or in the middle. */
function isOff(cell: Range, heading: Range | undefined): boolean {
  if (!heading || cell.end <= cell.start) return false;
  const [left, right] = [cell.start - heading.start, cell.end - heading.end];
  return left !== 0 && right !== 0 && Math.abs(left + right) > 1;
}

/** Where the parts of the line that starts at `start` appear on a terminal. */
function placesOf(parts: readonly Node[], start: number): Range[] {
  let shift = -start;
  return parts.map((part) => ({
    start: part.start + shift,
    end: part.end + (shift += part.text.match(WIDE)?.length ?? 0),
  }));
}

/** One cell for each column, made of the words that stand under its heading or nearest to it. */
function byPlace(source: Source, start: number, cells: Node[], words: Node[], columns: readonly Range[]): Node[] {
  const ranges: { start: number; end: number }[] = [];
  const cellStarts = new Set(cells.map((cell) => cell.start));
  let column = 0;
  placesOf(words, start).forEach((place, index) => {
    const word = words[index] as Node;
    const distance = (heading: Range) => Math.max(heading.start - place.end, place.start - heading.end);
    // Within a cell, only a word that stands under the next heading starts a column.
    const isNearer = (other: Range) =>
      distance(other) < (cellStarts.has(word.start) ? distance(columns[column] as Range) : 0);
    for (let other; (other = columns[column + 1]) && isNearer(other);) column++;
    const isRowNumber = index === 0 && place.end <= (columns[0]?.start ?? 0) && cells.length > columns.length;
    if (!isRowNumber) (ranges[column] ??= { start: word.start, end: word.end }).end = word.end;
  });
  return Array.from(ranges, (range) => scalarAt(source, range?.start ?? start, range?.end ?? start));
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
