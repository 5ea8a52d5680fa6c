import clsx from "clsx";
import { X } from "lucide-react";
import { useState, type ClipboardEvent, type KeyboardEvent } from "react";
import { CONTROL, Suggestions } from "@/components/kit/ui/input";
import { Field, type FieldProps } from "./field";
import { useField } from "./form-state";
import { splitList } from "./split-list";

const SEPARATORS = { commas: /[,\n\r\t]/, spaces: /[,\s]/, lines: /[\n\r]/ };

interface Props extends FieldProps {
  placeholder?: string;
  suggestions?: readonly string[];
  /** What ends an item besides Enter. `spaces` includes commas; use `lines` where an item may hold a comma. */
  separator?: keyof typeof SEPARATORS;
  /** Leaves the key out when the list is empty. */
  omitEmpty?: boolean;
}

/** A set of strings, as chips. */
export function ListField({ name, placeholder, suggestions, separator = "commas", omitEmpty, ...field }: Props) {
  const { value, setValue, error, readOnly } = useField<string[]>(name);
  const [typed, setTyped] = useState("");
  const items = value ?? [];
  const disabled = field.disabled || readOnly;
  const separators = SEPARATORS[separator];
  const setItems = (next: string[]) => setValue(omitEmpty && next.length === 0 ? undefined : next);

  function add(text: string) {
    setTyped("");
    if (text.trim()) setItems([...new Set([...items, ...splitList(text, separators)])]);
  }
  function onKeyDown(event: KeyboardEvent) {
    if (event.key === "Backspace" && !typed && !event.repeat) setItems(items.slice(0, -1));
    if (event.key !== "Enter") return;
    event.preventDefault();
    add(typed);
  }
  function onPaste(event: ClipboardEvent<HTMLInputElement>) {
    const pasted = event.clipboardData.getData("text");
    if (!separators.test(pasted)) return;
    event.preventDefault();
    const { selectionStart, selectionEnd } = event.currentTarget;
    add(typed.slice(0, selectionStart ?? 0) + pasted + typed.slice(selectionEnd ?? 0));
  }

  return (
    <Field {...field} error={error}>
      {(control) => (
        <div
          className={clsx(
            CONTROL,
            "flex min-h-8 flex-wrap items-center gap-1 p-[3px] outline-accent has-disabled:bg-subtle has-aria-invalid:border-danger has-[input:focus]:outline-2",
          )}
        >
          {items.map((item, index) => (
            <span key={index} className="flex h-6 max-w-full items-center rounded bg-hover font-mono text-xs">
              <span className={clsx("truncate pl-1.5", disabled && "pr-1.5")}>{item}</span>
              {!disabled && (
                <button
                  type="button"
                  aria-label={`Remove ${item}`}
                  onClick={() => setItems(items.toSpliced(index, 1))}
                  className="grid size-6 shrink-0 place-items-center rounded text-muted hover:text-fg"
                >
                  <X className="size-3" />
                </button>
              )}
            </span>
          ))}
          <input
            {...control}
            value={typed}
            disabled={disabled}
            placeholder={disabled ? undefined : items.length > 0 ? "Add…" : placeholder}
            list={suggestions && `${control.id}-list`}
            autoComplete="off"
            spellCheck={false}
            onChange={({ target }) => (separators.test(target.value) ? add(target.value) : setTyped(target.value))}
            onKeyDown={onKeyDown}
            onPaste={onPaste}
            onBlur={() => add(typed)}
            className="h-6 w-20 flex-1 basis-20 px-1.5 font-mono text-xs outline-none placeholder:text-muted/80"
          />
          {suggestions && <Suggestions id={`${control.id}-list`} values={suggestions} typed={typed} />}
        </div>
      )}
    </Field>
  );
}
