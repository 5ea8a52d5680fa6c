import { Field } from "@/components/kit/form/field";
import { useDraft, useField, useFormValue } from "@/components/kit/form/form-state";
import { KeyValueField } from "@/components/kit/form/key-value-field";
import { TextField } from "@/components/kit/form/text-field";
import { Button } from "@/components/kit/ui/button";
import { Textarea } from "@/components/kit/ui/input";
import { Notice } from "@/components/kit/ui/notice";
import { splitCommand } from "./split-command";

function ArgumentsField() {
  const { value = [], setValue, error, readOnly } = useField<string[]>("args");
  const [draft, hold] = useDraft<string>(value.join("\n"));
  function change(text: string) {
    const args = text
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean);
    hold(text, args.join("\n"));
    setValue(args);
  }
  return (
    <Field
      label="Arguments"
      optional
      error={error}
      help="One on each line, without quotes. Write a key as ${secret:NAME}."
    >
      {(control) => (
        <Textarea
          {...control}
          mono
          disabled={readOnly}
          value={draft ?? value.join("\n")}
          onChange={(event) => change(event.target.value)}
        />
      )}
    </Field>
  );
}

export function CommandFields() {
  const { value: command = "", setValue: setCommand, readOnly } = useField<string>("command");
  const [args = [], setArgs] = useFormValue<string[]>("args");
  const [program, ...rest] = splitCommand(command);
  function split() {
    setCommand(program);
    setArgs(rest);
  }
  const splitButton = (
    <Button size="sm" onClick={split}>
      Split into arguments
    </Button>
  );
  return (
    <>
      <TextField
        name="command"
        label="Command"
        mono
        placeholder="npx"
        help="It runs on the gateway's machine, without a shell."
      />
      {!readOnly && rest.length > 0 && args.length === 0 && (
        <Notice action={splitButton}>This looks like a whole command line.</Notice>
      )}
      <ArgumentsField />
      <TextField name="cwd" label="Working folder" mono optional help="Left empty, it is Gatehouse's own." />
      <KeyValueField
        name="env"
        label="Environment"
        values="secret"
        optional
        omitEmpty
        addLabel="Add variable"
        help="Stored encrypted and never shown again."
      />
    </>
  );
}
