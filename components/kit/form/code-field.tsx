import { CodeEditor, type CodeEditorProps } from "@/components/kit/ui/code-editor";
import { messageOf } from "@/lib/contracts/errors";
import { canonicalJson, parseJson, stringifyJson, type Json } from "@/lib/contracts/json";
import { Field, type FieldProps } from "./field";
import { useDraft, useField, useFormValue } from "./form-state";

type EditorOptions = Pick<CodeEditorProps, "placeholder" | "minLines" | "completions" | "problem">;

/** Source text. A `problem` is underlined and shown at once, without waiting for a submission. */
export function CodeField({
  name,
  language,
  placeholder,
  minLines,
  completions,
  problem,
  ...field
}: FieldProps & EditorOptions & Pick<CodeEditorProps, "language">) {
  const { value, setValue, error, readOnly } = useField<string>(name);
  return (
    <Field {...field} error={problem?.message ?? error} group>
      {(control) => (
        <CodeEditor
          {...{ language, placeholder, minLines, completions, problem }}
          label={field.label}
          value={value ?? ""}
          onChange={(text) => setValue(text || undefined)}
          readOnly={field.disabled || readOnly}
          invalid={control["aria-invalid"]}
          describedBy={control["aria-describedby"]}
        />
      )}
    </Field>
  );
}

const identityOf = (value: Json | undefined) => (value === undefined ? "" : canonicalJson(value));

/** A JSON value. The form holds it parsed, and cannot be sent while the text is not JSON. */
export function JsonField({
  name,
  placeholder,
  minLines,
  ...field
}: FieldProps & Pick<EditorOptions, "placeholder" | "minLines">) {
  const [value, setValue] = useFormValue<Json>(name);
  const [draft, hold] = useDraft<{ text: string; problem?: string }>(identityOf(value));
  const { error, readOnly } = useField(name, draft?.problem);

  function change(text: string) {
    try {
      const parsed = text.trim() ? parseJson(text) : undefined;
      hold({ text }, identityOf(parsed));
      setValue(parsed);
    } catch (cause) {
      hold({ text, problem: `Not JSON: ${messageOf(cause)}` }, identityOf(value));
    }
  }

  return (
    <Field {...field} error={error} group>
      {(control) => (
        <CodeEditor
          {...{ placeholder, minLines }}
          language="json"
          label={field.label}
          value={draft?.text ?? (value === undefined ? "" : stringifyJson(value, 2))}
          onChange={change}
          readOnly={field.disabled || readOnly}
          invalid={control["aria-invalid"]}
          describedBy={control["aria-describedby"]}
        />
      )}
    </Field>
  );
}
