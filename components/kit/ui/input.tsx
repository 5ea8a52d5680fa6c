import clsx from "clsx";
import { ChevronDown } from "lucide-react";
import { useId, type ComponentProps } from "react";
import { matchesSearch } from "./format";

export const CONTROL =
  "w-full min-w-0 rounded-md border border-line-strong bg-surface -outline-offset-1 placeholder:text-muted/80 disabled:bg-subtle disabled:text-muted aria-invalid:border-danger";

const MAX_SUGGESTIONS = 50;

export type InputProps = ComponentProps<"input"> & { mono?: boolean; suggestions?: readonly string[] };

export function Input({ mono, suggestions, className, ...props }: InputProps) {
  const listId = useId();
  const typed = String(props.value ?? "");
  return (
    <>
      <input
        autoComplete="off"
        spellCheck={false}
        list={suggestions && listId}
        className={clsx(CONTROL, "h-8 px-2.5", mono && "font-mono text-xs", className)}
        {...props}
      />
      {suggestions && <Suggestions id={listId} values={suggestions} typed={typed} />}
    </>
  );
}

export function Suggestions({ id, values, typed }: { id: string; values: readonly string[]; typed: string }) {
  const shown = [...new Set(values)].filter((value) => matchesSearch(typed, value)).slice(0, MAX_SUGGESTIONS);
  return (
    <datalist id={id}>
      {shown.map((value) => (
        <option key={value} value={value} />
      ))}
    </datalist>
  );
}

export function Textarea({ mono, className, ...props }: ComponentProps<"textarea"> & { mono?: boolean }) {
  return (
    <textarea
      spellCheck={!mono}
      className={clsx(
        CONTROL,
        "field-sizing-content max-h-80 min-h-14 px-2.5 py-1.5",
        mono && "font-mono text-xs",
        className,
      )}
      {...props}
    />
  );
}

/** A bare string is its own label. */
export type Option = string | { value: string; label: string; description?: string };

export const expandOption = (option: Option): Exclude<Option, string> =>
  typeof option === "string" ? { value: option, label: option } : option;

type SelectProps = Omit<ComponentProps<"select">, "onChange" | "value"> & {
  value: string;
  options: readonly Option[];
  onChange: (value: string) => void;
  /** The label of the empty value. */
  placeholder?: string;
};

export function Select({ options, placeholder, value, onChange, className, ...props }: SelectProps) {
  const choices = options.map(expandOption);
  if (placeholder !== undefined) choices.unshift({ value: "", label: placeholder });
  // Otherwise the browser would show the first choice while another value is in force.
  if (!choices.some((choice) => choice.value === value)) choices.unshift({ value, label: value || "Choose…" });
  return (
    <span className={clsx("relative block", className)}>
      <select
        value={value}
        onChange={(event) => onChange(event.target.value)}
        className={clsx(CONTROL, "h-8 appearance-none truncate pr-7 pl-2.5")}
        {...props}
      >
        {choices.map((choice) => (
          <option key={choice.value} value={choice.value}>
            {choice.label}
          </option>
        ))}
      </select>
      <ChevronDown className="pointer-events-none absolute top-2 right-2 text-muted" />
    </span>
  );
}
