import { ToggleGroup } from "radix-ui";
import { expandOption, type Option } from "./input";

interface Props {
  label: string;
  value: string;
  options: readonly Option[];
  onChange: (value: string) => void;
}

/** One of a few views or ranges. In a form, use `ChoiceField`. */
export function Segmented({ label, value, options, onChange }: Props) {
  return (
    <ToggleGroup.Root
      type="single"
      aria-label={label}
      value={value}
      onValueChange={(next) => next && onChange(next)}
      className="inline-flex w-fit max-w-full flex-wrap rounded-md bg-hover p-0.5"
    >
      {options.map(expandOption).map((option) => (
        <ToggleGroup.Item
          key={option.value}
          value={option.value}
          className="h-7 rounded-[5px] px-2 sm:px-2.5 text-xs font-medium text-muted hover:text-fg data-[state=on]:bg-surface data-[state=on]:text-fg data-[state=on]:shadow-xs"
        >
          {option.label}
        </ToggleGroup.Item>
      ))}
    </ToggleGroup.Root>
  );
}
