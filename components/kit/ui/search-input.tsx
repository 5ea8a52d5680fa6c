import clsx from "clsx";
import { Search } from "lucide-react";
import { useEffect, useEffectEvent, useState } from "react";
import { Input, type InputProps } from "./input";

type Props = Omit<InputProps, "value" | "onChange"> & {
  label: string;
  value: string;
  onChange: (text: string) => void;
};

/** Reports its text once typing pauses, so it can be bound to the URL or to a request. */
export function SearchInput({ label, value, onChange, className, ...props }: Props) {
  const [draft, setDraft] = useState<string | null>(null);
  const [focused, setFocused] = useState(false);
  if (draft !== null && !focused && draft.trim() === value) setDraft(null);

  const report = useEffectEvent((text: string) => onChange(text.trim()));
  useEffect(() => {
    if (draft === null) return;
    const timer = setTimeout(() => report(draft), 200);
    return () => clearTimeout(timer);
  }, [draft]);

  return (
    <span className={clsx("relative block", className)}>
      <Search className="pointer-events-none absolute top-2 left-2 text-muted" />
      <Input
        type="search"
        aria-label={label}
        placeholder={label}
        value={draft ?? value}
        onChange={(event) => setDraft(event.target.value)}
        onFocus={() => setFocused(true)}
        onBlur={() => setFocused(false)}
        className="pl-7.5"
        {...props}
      />
    </span>
  );
}
