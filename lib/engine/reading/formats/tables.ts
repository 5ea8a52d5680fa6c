import { labelGrid } from "@/lib/engine/reading/labels/grid";
import type { Marker } from "@/lib/engine/reading/labels/marker";
import { headingsNode, type Node, type Source } from "@/lib/engine/reading/node";
import { readAligned } from "./aligned-tables";
import { endOfLine, lineAt, trimEnd } from "./extent";
import { readColumn } from "./single-column";
import { rowsFrom, type Cut } from "./table-block";
import { delimitedRow, DELIMITERS, NAMES_WITH_COLONS } from "./table-rows";

/** An item of a list in source code, a list on one line, a card's property with its parameters, markup and a request. */
const NO_ROW = /^[^,]*,$|^[^,|\t[({]*[[({][^\])},]*,|^[\w.-]+;[\w-]+=|^\s*<.*>$|^(?:[A-Z]{3,7} )?[^\s?,]*\?\w+=/;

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
    const quote = /^'[^']*'[,;\t]/.test(line) ? "'" : '"';
    const cut: Cut = (at) => delimitedRow(source, at, delimiter, quote);
    const { cells } = cut(start);
    // Tabs before a name only indent it.
    const isIndented = delimiter === "\t" && !line.trimStart().includes("\t");
    if (cells.length < 2 || isIndented || !cells.some((cell) => marker.labelIn(cell))) continue;
    const { rows, end } = rowsFrom(source, start, cut, delimiter === "|" || delimiter.length > 1);
    const alone = labelGrid(rows, marker, true);
    if (alone) roots.add(headingsNode(alone.cells));
    return end;
  }
  return undefined;
}
