import { keyOf, type Node } from "@/lib/engine/reading/node";
import type { Row } from "./grid";

const ADDRESS = /^(?:[^!]{1,40}!)?\$?([A-Z]{1,2})\$?(\d{1,7})$/;
const ROW_KEY = /^(?:r|row(?:_?(?:index|number|num))?)$/i;
const COLUMN_KEY = /^(?:c|col(?:umn)?(?:_?(?:index|number|num))?)$/i;
const EMPTY = keyOf("");

type Place = [row: number, column: number];

/** The rows of a sheet whose cells each say where they stand: `{B2: …}`, `{cell: "B2", …}` or `{row, column, …}`. */
export function placedCells({ items = [] }: Node): Row[] | undefined {
  if (!items.slice(0, 4).some(placeOf)) return undefined;
  const placed = items.flatMap((cell) => {
    const place = placeOf(cell);
    return place ? [{ cell, row: place[0], column: place[1] }] : [];
  });
  const columns = new Map(
    [...new Set(placed.map(({ column }) => column))].sort((a, b) => a - b).map((column, index) => [column, index]),
  );
  const rows = new Map<number, Node[]>();
  for (const { row } of placed) rows.set(row, []);
  // A sheet that is almost empty would cost far more as a grid than it does as text.
  if (placed.length < 2 || rows.size * columns.size > 50 * placed.length) return undefined;
  for (const { cell, row, column } of placed) (rows.get(row) as Node[])[columns.get(column) as number] = cell;
  return [...rows]
    .sort(([a], [b]) => a - b)
    .map(([, cells]) => ({ cells: Array.from(cells, (cell) => cell ?? EMPTY) }));
}

function placeOf({ name, form, items = [] }: Node): Place | undefined {
  const members = form === "map" ? items.slice(0, 20) : [];
  const address = members.find((member) => /^(?:r|cell|ref|address|coordinate)$/i.test(member.name))?.text ?? name;
  const [, letters, number] = ADDRESS.exec(address) ?? [];
  if (letters) return [Number(number), parseInt(letters, 36)];
  const [row, column] = [ROW_KEY, COLUMN_KEY].map((key) => members.find((member) => key.test(member.name))?.text);
  return row && column && /^\d+$/.test(row) && /^\w{1,4}$/.test(column)
    ? [Number(row), parseInt(column, 36)]
    : undefined;
}
