import { Braces } from "lucide-react";
import { JsonField } from "@/components/kit/form/code-field";
import type { FieldProps } from "@/components/kit/form/field";
import { useFormStatus, useFormValue } from "@/components/kit/form/form-state";
import { KeyValueField } from "@/components/kit/form/key-value-field";
import { Button } from "@/components/kit/ui/button";
import { getOwn, isJsonObject, type Json } from "@/lib/contracts/json";
import { ExpressionField, FieldPicker } from "./expression-field";
import type { PayloadField } from "./payload-fields";

/** A JSON value with expressions in it: rows of an object, or one expression for the whole. */
export function ValuesField(field: FieldProps) {
  const [value, setValue] = useFormValue<Json>(field.name);
  const { readOnly } = useFormStatus();
  const rows = value === undefined ? {} : isJsonObject(value) ? value : undefined;

  function addRow({ name, expression }: PayloadField) {
    let key = name;
    for (let copy = 2; getOwn(rows ?? {}, key) !== undefined; copy++) key = `${name}_${copy}`;
    setValue({ ...rows, [key]: `{{ ${expression} }}` });
  }

  return (
    <div className="flex flex-col gap-1.5">
      {rows ? (
        <KeyValueField
          {...field}
          values="json"
          omitEmpty
          addLabel="Add a value"
          valuePlaceholder="Text, JSON or {{ expression }}"
        />
      ) : typeof value === "string" ? (
        <ExpressionField {...field} empty="" />
      ) : (
        <JsonField {...field} />
      )}
      {!readOnly && (
        <div className="-ml-2 flex flex-wrap gap-1">
          {rows && (
            <FieldPicker onPick={addRow}>
              <Button size="sm" variant="ghost" icon={Braces}>
                Add a payload field
              </Button>
            </FieldPicker>
          )}
          {(!rows || Object.keys(rows).length === 0) && (
            <Button size="sm" variant="ghost" onClick={() => setValue(rows ? "{{ ctx.trigger }}" : undefined)}>
              {rows ? "Use one expression" : "Use named values"}
            </Button>
          )}
        </div>
      )}
    </div>
  );
}
