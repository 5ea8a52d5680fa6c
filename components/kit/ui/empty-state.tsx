import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

interface Props {
  icon: LucideIcon;
  title: string;
  /** What to do next. */
  description: ReactNode;
  children?: ReactNode;
}

export function EmptyState({ icon: Icon, title, description, children }: Props) {
  return (
    <div className="flex flex-col items-center rounded-lg border border-dashed border-line-strong px-6 py-12 text-center">
      <span className="mb-3 grid size-9 place-items-center rounded-lg border bg-subtle text-muted">
        <Icon />
      </span>
      <p className="font-medium">{title}</p>
      <p className="mt-1 max-w-md text-balance text-muted">{description}</p>
      <div className="mt-4 flex flex-wrap justify-center gap-2 empty:hidden">{children}</div>
    </div>
  );
}
