import clsx from "clsx";
import { Fragment, useState, type KeyboardEvent, type MouseEvent, type ReactNode } from "react";
import { Button } from "@/components/kit/ui/button";
import { formatCount } from "@/components/kit/ui/format";

export interface Column<Row> {
  header: string;
  cell: (row: Row) => ReactNode;
  /** Columns share the width equally unless given one, such as `w-32`. Long text is cut with an ellipsis. */
  className?: string;
  /** Left out on narrow screens. */
  wideOnly?: boolean;
  hideHeader?: boolean;
}

interface Props<Row> {
  label: string;
  rows: readonly Row[];
  columns: Column<Row>[];
  rowKey: (row: Row) => string;
  /** Makes rows clickable. The first cell becomes the row's button, so it must hold no control. */
  onOpen?: (row: Row) => void;
  openKey?: string | null;
  empty?: ReactNode;
  /** A heading above each run of rows that share it. */
  groupOf?: (row: Row) => string;
  /** How many rows are drawn before "Show more". Default: all. */
  pageSize?: number;
}

const STEPS: Record<string, number> = { ArrowDown: 1, j: 1, ArrowUp: -1, k: -1 };

function moveBetweenRows(event: KeyboardEvent<HTMLButtonElement>) {
  const step = STEPS[event.key];
  if (!step || event.metaKey || event.ctrlKey) return;
  const buttons = [...(event.currentTarget.closest("tbody")?.querySelectorAll<HTMLElement>("[data-row]") ?? [])];
  event.preventDefault();
  buttons[buttons.indexOf(event.currentTarget) + step]?.focus();
}

function openRow({ target, currentTarget: row }: MouseEvent<HTMLElement>) {
  // React bubbles events out of portals, so a dialog opened from a cell also arrives here.
  if (!(target instanceof Element) || !row.contains(target) || target.closest("a, button, input, select, label"))
    return;
  if (getSelection()?.toString()) return;
  const button = row.querySelector<HTMLElement>("[data-row]");
  button?.focus();
  button?.click();
}

export function DataTable<Row>({
  label,
  rows,
  columns,
  rowKey,
  onOpen,
  openKey,
  empty,
  groupOf,
  pageSize = Infinity,
}: Props<Row>) {
  const [pages, setPages] = useState(1);
  if (rows.length === 0 && empty) return empty;
  const shown = rows.slice(0, pages * pageSize);
  const groups = shown.map((row) => groupOf?.(row));
  const cellClass = (column: Column<Row>) =>
    clsx("truncate px-3", column.className, column.wideOnly && "max-md:hidden");

  return (
    <div className="overflow-hidden rounded-lg border">
      <table aria-label={label} className="w-full table-fixed text-left">
        <thead className="bg-subtle">
          <tr>
            {columns.map((column) => (
              <th key={column.header} scope="col" className={clsx(cellClass(column), "h-8")}>
                <span
                  className={column.hideHeader ? "sr-only" : "block truncate font-sans text-xs font-medium text-muted"}
                >
                  {column.header}
                </span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {shown.map((row, at) => (
            <Fragment key={rowKey(row)}>
              {groups[at] !== groups[at - 1] && (
                <tr className="border-t">
                  <td
                    colSpan={columns.filter((column) => !column.wideOnly).length}
                    className="px-3 pt-2.5 pb-1.5 text-xs font-medium text-muted"
                  >
                    {groups[at]}
                  </td>
                </tr>
              )}
              <tr
                onClick={onOpen && openRow}
                className={clsx(
                  "border-t",
                  onOpen && "cursor-pointer hover:bg-subtle",
                  rowKey(row) === openKey && "bg-subtle",
                )}
              >
                {columns.map((column, index) => (
                  <td key={column.header} className={clsx(cellClass(column), "h-10 py-1.5")}>
                    {index === 0 && onOpen ? (
                      <button
                        type="button"
                        data-row
                        onClick={() => onOpen(row)}
                        onKeyDown={moveBetweenRows}
                        className="block max-w-full truncate rounded-sm py-0.5 text-left font-medium"
                      >
                        {column.cell(row)}
                      </button>
                    ) : (
                      column.cell(row)
                    )}
                  </td>
                ))}
              </tr>
            </Fragment>
          ))}
        </tbody>
      </table>
      {shown.length < rows.length && (
        <div className="flex items-center justify-between border-t px-3 py-2 text-xs text-muted">
          {formatCount(shown.length)} of {formatCount(rows.length)}
          <Button size="sm" onClick={() => setPages(pages + 1)}>
            Show more
          </Button>
        </div>
      )}
    </div>
  );
}
