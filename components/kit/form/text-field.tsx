import { useState, type ChangeEvent } from "react";
import { Input, Textarea } from "@/components/kit/ui/input";
import { Field, type FieldProps } from "./field";
import { useDraft, useField } from "./form-state";

interface TextProps extends FieldProps {
  placeholder?: string;
  /** The value of an empty field. Default: the key is left out. */
  empty?: null | "";
  mono?: boolean;
  multiline?: boolean;
  suggestions?: readonly string[];
  type?: "text" | "email" | "password" | "url" | "time";
  autoComplete?: string;
}

export function TextField({
  name,
  placeholder,
  empty,
  mono,
  multiline,
  suggestions,
  type,
  autoComplete,
  ...field
}: TextProps) {
  const { value, setValue, error, readOnly } = useField<string | null>(name);
  const shared = {
    name,
    mono,
    placeholder,
    value: value ?? "",
    disabled: field.disabled || readOnly,
    onChange: (event: ChangeEvent<HTMLInputElement | HTMLTextAreaElement>) => setValue(event.target.value || empty),
  };
  return (
    <Field {...field} error={error}>
      {(control) =>
        multiline ? (
          <Textarea {...control} {...shared} />
        ) : (
          <Input {...control} {...shared} type={type} suggestions={suggestions} autoComplete={autoComplete ?? "off"} />
        )
      }
    </Field>
  );
}

export const STORED_SECRET = "Stored. Type to replace it.";

/** A write-only value. Left empty, its key is absent, which keeps the `stored` one. */
export function SecretField({ stored, ...props }: TextProps & { stored?: boolean }) {
  return (
    <TextField
      type="password"
      autoComplete="new-password"
      mono
      {...props}
      placeholder={stored ? STORED_SECRET : props.placeholder}
    />
  );
}

export function NumberField({ name, unit, empty, ...field }: FieldProps & { unit?: string; empty?: null }) {
  const { value, setValue, error, readOnly } = useField<number | string | null>(name);
  const [draft, hold] = useDraft<string>(String(value));

  function change(text: string) {
    // Text that is no number is kept, so that the schema refuses it and no default takes its place.
    const next = text.trim() === "" ? empty : /^\s*-?(\d+\.?\d*|\.\d+)\s*$/.test(text) ? Number(text) : text;
    hold(text, String(next));
    setValue(next);
  }

  return (
    <Field {...field} error={error}>
      {(control) => (
        <span className="flex items-center gap-2">
          <Input
            {...control}
            inputMode="decimal"
            value={draft ?? value ?? ""}
            placeholder={field.fallback?.toString()}
            disabled={field.disabled || readOnly}
            onChange={(event) => change(event.target.value)}
          />
          {unit && <span className="shrink-0 text-muted">{unit}</span>}
        </span>
      )}
    </Field>
  );
}

/** An RFC 3339 time as a `datetime-local` input wants it: in the browser's zone, without an offset. */
export function toLocalInput(time: string | null | undefined): string {
  const date = new Date(time ?? Number.NaN);
  if (Number.isNaN(date.getTime())) return "";
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

export const fromLocalInput = (text: string) => (Date.parse(text) ? new Date(text).toISOString() : undefined);

export function DateTimeField({ name, empty, ...field }: FieldProps & { empty?: null }) {
  // A half-typed time reads as empty, which would quietly mean "never" or "now".
  const [partial, setPartial] = useState(false);
  const { value, setValue, error, readOnly } = useField<string | null>(
    name,
    partial ? "Give both a date and a time" : undefined,
  );
  return (
    <Field {...field} error={error}>
      {(control) => (
        <Input
          {...control}
          type="datetime-local"
          max="9999-12-31T23:59"
          defaultValue={toLocalInput(value)}
          disabled={field.disabled || readOnly}
          onChange={(event) => setValue(fromLocalInput(event.target.value) ?? empty)}
          onKeyUp={(event) => setPartial(event.currentTarget.validity.badInput)}
          onBlur={(event) => setPartial(event.target.validity.badInput)}
        />
      )}
    </Field>
  );
}
