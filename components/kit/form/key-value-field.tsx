import { Plus, X } from "lucide-react";
import { Button, IconButton } from "@/components/kit/ui/button";
import { Input } from "@/components/kit/ui/input";
import { canonicalJson, parseJson, stringifyJson, type Json, type JsonObject } from "@/lib/contracts/json";
import { Field, type FieldProps } from "./field";
import { useDraft, useField, useFormValue } from "./form-state";
import { STORED_SECRET } from "./text-field";

interface Props extends FieldProps {
  /**
   * `secret`: write-only; a stored value reads as null and is kept unless typed over.
   * `json`: what reads as a number, boolean, list or object is one, and the rest is text.
   */
  values?: "text" | "secret" | "json";
  keyPlaceholder?: string;
  valuePlaceholder?: string;
  addLabel?: string;
  /** Leaves the key out when there are no rows. */
  omitEmpty?: boolean;
}

interface Row {
  key: string;
  text: string;
  stored?: boolean;
}

function readLoosely(text: string): Json {
  try {
    return parseJson(text);
  } catch {
    return text;
  }
}

function rowOf([key, value]: [string, Json], kind: Props["values"]): Row {
  if (kind === "secret" && value === null) return { key, text: "", stored: true };
  const plain = typeof value === "string" && (kind !== "json" || readLoosely(value) === value);
  return { key, text: plain ? value : stringifyJson(value) };
}

function problemOf(rows: Row[]): string | undefined {
  if (rows.some((row) => !row.key.trim() && row.text)) return "Each value needs a name";
  const keys = rows.map((row) => row.key.trim()).filter(Boolean);
  const repeated = keys.find((key, index) => keys.indexOf(key) !== index);
  return repeated && `"${repeated}" is listed twice`;
}

/** An object, as rows of name and value. */
export function KeyValueField({
  name,
  values = "text",
  keyPlaceholder = "Name",
  valuePlaceholder = "Value",
  addLabel = "Add",
  omitEmpty,
  ...field
}: Props) {
  const [value, setValue] = useFormValue<JsonObject>(name);
  const [draft, hold] = useDraft<Row[]>(canonicalJson(value ?? {}));
  const rows = draft ?? Object.entries(value ?? {}).map((entry) => rowOf(entry, values));
  const { error, readOnly } = useField(name, problemOf(rows));
  const disabled = field.disabled || readOnly;

  function setRows(next: Row[]) {
    const valueOf = ({ text, stored }: Row) => (stored && !text ? null : values === "json" ? readLoosely(text) : text);
    const entries = next.filter((row) => row.key.trim()).map((row) => [row.key.trim(), valueOf(row)] as const);
    const object = Object.fromEntries(entries);
    hold(next, canonicalJson(object));
    setValue(omitEmpty && entries.length === 0 ? undefined : object);
  }

  return (
    <Field {...field} error={error} group>
      {({ id: _id, ...notes }) => (
        <>
          {rows.map((row, index) => (
            <div key={index} className="grid grid-cols-[2fr_3fr_auto] items-center gap-1.5">
              <Input
                {...notes}
                mono
                aria-label={`${field.label}: name ${index + 1}`}
                placeholder={keyPlaceholder}
                value={row.key}
                // A stored secret is found by its name, so it cannot follow a new one.
                disabled={disabled || row.stored}
                onChange={(event) => setRows(rows.with(index, { ...row, key: event.target.value }))}
              />
              <Input
                mono
                aria-label={`${field.label}: value ${index + 1}`}
                {...(values === "secret" && { type: "password", autoComplete: "new-password" })}
                placeholder={row.stored ? (disabled ? "Stored" : STORED_SECRET) : valuePlaceholder}
                value={row.text}
                disabled={disabled}
                onChange={(event) => setRows(rows.with(index, { ...row, text: event.target.value }))}
              />
              {!disabled && (
                <IconButton
                  icon={X}
                  label={`Remove ${row.key || "row"}`}
                  onClick={() => setRows(rows.toSpliced(index, 1))}
                />
              )}
            </div>
          ))}
          {disabled ? (
            rows.length === 0 && <p className="text-muted">None</p>
          ) : (
            <Button
              size="sm"
              icon={Plus}
              className="self-start"
              onClick={() => setRows([...rows, { key: "", text: "" }])}
            >
              {addLabel}
            </Button>
          )}
        </>
      )}
    </Field>
  );
}
