import { Check } from "lucide-react";
import { useRef, useState, type KeyboardEvent } from "react";
import { IconButton } from "./button";
import { Select, type Option } from "./input";

interface Props {
  label: string;
  value: string;
  options: readonly Option[];
  onSave: (value: string) => void;
}

/**
 * A select outside a form. A choice from its open list is saved at once. Browsers also change a closed select with
 * each arrow key and letter: such a value waits for Enter or the button beside it, and is dropped on leaving.
 */
export function SavingSelect({ label, value, options, onSave }: Props) {
  const [draft, setDraft] = useState<string>();
  const isStepping = useRef(false);
  const group = useRef<HTMLSpanElement>(null);
  const isUnsaved = draft !== undefined && draft !== value;

  function save(next: string) {
    setDraft(undefined);
    group.current?.querySelector("select")?.focus();
    if (next !== value) onSave(next);
  }
  function onKeyDown(event: KeyboardEvent) {
    isStepping.current = event.key !== "Enter" && event.key !== " ";
    if (event.key !== "Enter" || !isUnsaved) return;
    event.preventDefault();
    save(draft);
  }

  return (
    <span
      ref={group}
      className="flex items-center justify-end gap-1 max-sm:flex-wrap"
      onBlur={({ currentTarget, relatedTarget }) => currentTarget.contains(relatedTarget) || setDraft(undefined)}
    >
      <Select
        aria-label={label}
        className="min-w-0 flex-1 max-sm:basis-full"
        options={options}
        value={draft ?? value}
        onKeyDown={onKeyDown}
        onKeyUp={() => (isStepping.current = false)}
        onPointerDown={() => (isStepping.current = false)}
        onChange={(next) => (isStepping.current ? setDraft(next) : save(next))}
      />
      {isUnsaved && (
        <IconButton
          icon={Check}
          variant="primary"
          label="Save (Enter)"
          // Safari gives a clicked button no focus, so the draft would be dropped before the click.
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => save(draft)}
        />
      )}
    </span>
  );
}
