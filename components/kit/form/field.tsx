import { ChevronRight } from "lucide-react";
import { useId, type ReactNode } from "react";

export interface FieldProps {
  /** The value's dotted path in the form, which is also the path of its issues. */
  name: string;
  label: string;
  help?: ReactNode;
  /** Marks the label. */
  optional?: boolean;
  /** What applies when the field is left empty. */
  fallback?: string | number;
  disabled?: boolean;
}

interface ControlProps {
  id: string;
  "aria-describedby": string;
  "aria-invalid": boolean;
}

interface Props extends Omit<FieldProps, "name"> {
  error?: string;
  /** For several controls under one label. */
  group?: boolean;
  children: (control: ControlProps) => ReactNode;
}

/** The label, help and error around a control. */
export function Field({ label, help, optional, fallback, error, group, children }: Props) {
  const id = useId();
  const notesId = `${id}-notes`;
  return (
    <div className="flex min-w-0 flex-col gap-1.5" {...(group && { role: "group", "aria-label": label })}>
      <div className="flex items-baseline justify-between gap-2">
        {group ? (
          <span className="font-medium">{label}</span>
        ) : (
          <label htmlFor={id} className="font-medium">
            {label}
          </label>
        )}
        <span className="truncate text-xs text-muted">
          {fallback === undefined ? optional && "Optional" : `Default: ${fallback}`}
        </span>
      </div>
      {children({ id, "aria-describedby": notesId, "aria-invalid": !!error })}
      <div id={notesId} className="space-y-1 text-xs wrap-anywhere empty:hidden">
        {error && (
          <p role="alert" className="font-medium text-danger">
            {error}
          </p>
        )}
        {help && <div className="text-muted">{help}</div>}
      </div>
    </div>
  );
}

/** Fields side by side, where there is room. */
export function FieldRow({ children }: { children: ReactNode }) {
  return <div className="grid gap-4 sm:auto-cols-fr sm:grid-flow-col">{children}</div>;
}

/** Options that few need. It opens by itself when one of them has an error. */
export function Disclosure({ title, open, children }: { title: string; open?: boolean; children: ReactNode }) {
  return (
    <details open={open} className="rounded-lg border [&[open]>summary>svg]:rotate-90">
      <summary className="flex h-9 list-none items-center gap-1.5 rounded-lg px-2.5 font-medium select-none">
        <ChevronRight className="text-muted transition-transform" />
        {title}
      </summary>
      <div className="flex flex-col gap-4 border-t p-4">{children}</div>
    </details>
  );
}
