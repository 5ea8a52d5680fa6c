import clsx from "clsx";
import type { ReactNode } from "react";

interface Props {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  /** Draws a box around the section. */
  card?: boolean;
  children: ReactNode;
}

/** A titled part of a page, a panel or a form. */
export function Section({ title, description, actions, card, children }: Props) {
  return (
    <section aria-label={title} className={clsx("flex min-w-0 flex-col gap-3", card && "rounded-lg border p-4")}>
      <div className="flex flex-wrap items-center justify-between gap-2">
        <div className="min-w-0 flex-1 basis-56">
          <h2 className="font-semibold wrap-anywhere">{title}</h2>
          {description && <p className="text-xs leading-5 text-muted">{description}</p>}
        </div>
        {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
      </div>
      {children}
    </section>
  );
}
