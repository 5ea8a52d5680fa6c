import clsx from "clsx";
import { stringifyJson } from "@/lib/contracts/json";
import { differences } from "./differences";
import { plural, revealHidden } from "./format";

const MAX_ROWS = 300;

function Line({ value, added }: { value: unknown; added?: boolean }) {
  if (value === undefined) return null;
  return (
    <p
      className={clsx(
        "flex gap-2 rounded px-1.5",
        added ? "bg-positive-soft text-positive" : "bg-danger-soft text-danger",
      )}
    >
      <span role="img" aria-label={added ? "After:" : "Before:"} className="select-none">
        {added ? "+" : "−"}
      </span>
      <span className="min-w-0 whitespace-pre-wrap wrap-anywhere">
        {revealHidden(typeof value === "string" && value.includes("\n") ? value : stringifyJson(value))}
      </span>
    </p>
  );
}

/** What differs between two JSON values, path by path. Pass `undefined` for a side that does not exist. */
export function JsonDiff({ before, after }: { before: unknown; after: unknown }) {
  const rows = differences(before, after);
  if (rows.length === 0) return <p className="text-muted">No visible difference.</p>;
  return (
    <ul className="divide-y rounded-lg border font-mono text-xs leading-5">
      {rows.slice(0, MAX_ROWS).map((row, index) => (
        <li key={index} className="grid gap-x-3 px-3 py-1.5 sm:grid-cols-[1fr_2fr]">
          <span className="text-muted wrap-anywhere">{row.path || "(whole value)"}</span>
          <div className="min-w-0 space-y-0.5">
            <Line value={row.before} />
            <Line value={row.after} added />
          </div>
        </li>
      ))}
      {rows.length > MAX_ROWS && (
        <li className="px-3 py-1.5 text-muted">and {plural(rows.length - MAX_ROWS, "other")}</li>
      )}
    </ul>
  );
}
