import { Fragment, type ReactNode } from "react";

/** Labelled values. Empty ones are left out. */
export function Facts({ items }: { items: Record<string, ReactNode> }) {
  const given = Object.entries(items).filter(([, value]) => value || value === 0);
  return (
    <dl className="grid grid-cols-[7rem_1fr] gap-x-4 gap-y-2">
      {given.map(([label, value]) => (
        <Fragment key={label}>
          <dt className="text-muted">{label}</dt>
          <dd className="min-w-0 wrap-anywhere">{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}
