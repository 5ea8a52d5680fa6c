import { labelGrid, labelTurns, type Row } from "@/lib/engine/reading/labels/grid";
import type { Marker } from "@/lib/engine/reading/labels/marker";
import { labelsAmong } from "./loose-headings";
import { keyOf, scalarAt, type Node, type Source } from "@/lib/engine/reading/node";

/** An element of an accessibility tree: its role, its name in quotes, and its value after a colon or as an attribute. */
const ELEMENT =
  /^([ \t]*)(?:- '?|\S{0,20}\d\]? )?([A-Za-z]{3,20})(?= ["'[]|:|\r?$)(?: "((?:[^"\\\n]|\\.){0,2000})"| '([^'\n]{0,2000})')?(?:[^\n]{0,300}? value[=:] ?["']([^"'\n]*)["'][^\n]*|(?: \[[^\]\n]{0,200}\]){0,12}'?: ("?)(.*?)\6\r?$|[^\n]*)/dgm;
const HAS_ROLES =
  /^[ \t]*(?:- '?|\S{0,20}\d\]? )?(?:textbox|spinbutton|combobox|cell|gridcell|columnheader|rowheader|row|term|definition|generic|paragraph|StaticText|text)(?: ["'[]|:)/m;
const CELL = /^(?:cell|gridcell|columnheader|rowheader|LayoutTableCell)$/;
const CONTROL = /^(?:textbox|searchbox|spinbutton|combobox|listbox|slider|term|group)$/;
const EMPTY = keyOf("");

interface Table {
  readonly indent: number;
  readonly rows: { cells: Node[]; role?: Row["role"]; name?: string }[];
}

/** Labels the controls, cells and texts of a page as a browser tool describes it. */
export function readSnapshot(source: Source, marker: Marker): void {
  if (!HAS_ROLES.test(source.text)) return;
  const shown: Node[] = [];
  const tables: Table[] = [];
  let cell: { indent: number; cells: Node[] } | undefined;
  let control: { indent: number; label: string; isTerm: boolean } | undefined;

  for (const { 0: line, 1: spaces = "", 2: role = "", indices } of source.text.matchAll(ELEMENT)) {
    const indent = spaces.length;
    const [name, value] = [indices?.[3] ?? indices?.[4], indices?.[5] ?? indices?.[7]].map((range) =>
      range && range[1] > range[0] ? scalarAt(source, ...range, "quoted") : undefined,
    );
    const text = value ?? name;
    while ((tables.at(-1)?.indent ?? -1) >= indent) labelTable(tables.pop() as Table, marker);
    if (cell && indent <= cell.indent) cell = undefined;
    if (control && indent <= control.indent && !(control.isTerm && role === "definition")) control = undefined;

    const label = marker.labelIn(role === "term" ? text : name);
    if (control && text && (role !== "option" || line.includes("selected"))) marker.markCell(text, control.label);
    if (label && value && role !== "term" && !CELL.test(role)) marker.markCell(value, label);
    if (label && CONTROL.test(role) && role !== "group") control = { indent, label, isTerm: role === "term" };

    if (/^(?:table|grid|treegrid|LayoutTable)$/.test(role)) tables.push({ indent, rows: [] });
    else if (/^(?:LayoutTable)?row$/i.test(role) || (CELL.test(role) && !tables.at(-1)?.rows.length)) {
      // A snapshot may start within its table.
      if (tables.length === 0) tables.push({ indent: -0.5, rows: [] });
      tables.at(-1)?.rows.push({ cells: [], role: "headings", name: name?.text });
    }
    const row = tables.at(-1)?.rows.at(-1);
    if (row && CELL.test(role)) {
      row.cells.push(text ?? EMPTY);
      if (role !== "columnheader") row.role = undefined;
      cell = { indent, cells: row.cells };
    } else if (cell && text) {
      if (cell.cells.at(-1) === EMPTY) cell.cells[cell.cells.length - 1] = text;
    } else if (text && !/^(?:row|table|grid|button|link)$/.test(role)) shown.push(value && name ? value : text);
  }
  for (const table of tables) labelTable(table, marker);
  labelTurns(shown, marker);
}

function labelTable({ rows }: Table, marker: Marker): void {
  labelGrid(rows, marker);
  // A row that is given only by its name has all of its cells in one text.
  if (!rows.slice(1).some(({ cells, name = "" }) => cells.length === 0 && /\d{3}/.test(name))) return;
  for (const label of labelsAmong(rows[0]?.name?.split(" ") ?? [], marker)) marker.unlocated.add(label);
}
