import clsx from "clsx";
import { useId } from "react";
import { expandOption, Select, type Option } from "@/components/kit/ui/input";
import { Switch } from "@/components/kit/ui/switch";
import { Field, type FieldProps } from "./field";
import { useField } from "./form-state";

interface ChoiceProps extends FieldProps {
  options: readonly Option[];
  /** Runs after the value has changed, to adjust the fields that depend on it. */
  onChange?: (value: string) => void;
}

/** `placeholder` names the empty choice, whose value is `empty`, or else no key at all. */
export function SelectField({
  name,
  options,
  placeholder,
  empty,
  onChange,
  ...field
}: ChoiceProps & { placeholder?: string; empty?: null }) {
  const { value, setValue, error, readOnly } = useField<string | null>(name);
  return (
    <Field {...field} error={error}>
      {(control) => (
        <Select
          {...control}
          value={value ?? ""}
          options={options}
          placeholder={placeholder}
          disabled={field.disabled || readOnly}
          onChange={(next) => {
            setValue(next || empty);
            onChange?.(next);
          }}
        />
      )}
    </Field>
  );
}

const CARD =
  "flex gap-2 rounded-md border border-line-strong has-checked:border-fg has-checked:bg-subtle has-enabled:cursor-pointer";

interface CardsProps {
  value: string | undefined;
  options: readonly Option[];
  disabled?: boolean;
  onChange: (value: string) => void;
}

/** Radio buttons with a line of explanation each. */
function ChoiceCards({ value, options, disabled, onChange }: CardsProps) {
  const group = useId();
  return (
    <div className={clsx("grid gap-2", options.length === 3 ? "sm:grid-cols-3" : "sm:grid-cols-2")}>
      {options.map(expandOption).map((option, index) => (
        <label key={option.value} className={clsx(CARD, "px-2.5 py-2")}>
          <input
            type="radio"
            name={group}
            aria-label={option.label}
            aria-describedby={`${group}-${index}`}
            checked={option.value === value}
            disabled={disabled}
            onChange={() => onChange(option.value)}
            className="mt-[3px] size-3.5 shrink-0 accent-fg"
          />
          <span className="min-w-0">
            <span className="block font-medium">{option.label}</span>
            <span id={`${group}-${index}`} className="block text-xs text-muted">
              {option.description}
            </span>
          </span>
        </label>
      ))}
    </div>
  );
}

export function ChoiceField({ name, options, onChange, ...field }: ChoiceProps) {
  const { value, setValue, error, readOnly } = useField<string>(name);
  function choose(next: string) {
    setValue(next);
    onChange?.(next);
  }
  return (
    <Field {...field} error={error} group>
      {() => <ChoiceCards value={value} options={options} disabled={field.disabled || readOnly} onChange={choose} />}
    </Field>
  );
}

/** Any number of a few options, as a list of their values. */
export function CheckboxesField({ name, options, ...field }: Omit<ChoiceProps, "onChange">) {
  const { value = [], setValue, error, readOnly } = useField<string[]>(name);
  const toggle = (item: string) =>
    setValue(value.includes(item) ? value.filter((other) => other !== item) : [...value, item]);
  return (
    <Field {...field} error={error} group>
      {() => (
        <div className="flex flex-wrap gap-1.5">
          {options.map(expandOption).map((option) => (
            <label key={option.value} className={clsx(CARD, "h-7 items-center px-2")}>
              <input
                type="checkbox"
                checked={value.includes(option.value)}
                disabled={field.disabled || readOnly}
                onChange={() => toggle(option.value)}
                className="size-3.5 accent-fg"
              />
              {option.label}
            </label>
          ))}
        </div>
      )}
    </Field>
  );
}

interface SwitchRowProps extends Pick<FieldProps, "label" | "help" | "disabled"> {
  checked: boolean;
  error?: string;
  onChange: (checked: boolean) => void;
}

export function SwitchRow({ label, help, error, checked, disabled, onChange }: SwitchRowProps) {
  const id = useId();
  return (
    <div className="flex items-start justify-between gap-4">
      <div className="min-w-0">
        <label htmlFor={id} className="font-medium">
          {label}
        </label>
        <div id={`${id}-notes`} className="text-xs text-muted">
          {error && (
            <p role="alert" className="font-medium text-danger">
              {error}
            </p>
          )}
          {help}
        </div>
      </div>
      <Switch
        id={id}
        aria-describedby={`${id}-notes`}
        checked={checked}
        disabled={disabled}
        onCheckedChange={onChange}
      />
    </div>
  );
}

export function SwitchField({ name, ...field }: FieldProps) {
  const { value = false, setValue, error, readOnly } = useField<boolean>(name);
  return (
    <SwitchRow {...field} checked={value} error={error} disabled={field.disabled || readOnly} onChange={setValue} />
  );
}
