import type { ClipboardEvent } from "react";
import { Field } from "@/components/kit/form/field";
import { useDraft, useField, useFormValue } from "@/components/kit/form/form-state";
import { KeyValueField } from "@/components/kit/form/key-value-field";
import { TextField } from "@/components/kit/form/text-field";
import { Button } from "@/components/kit/ui/button";
import { Textarea } from "@/components/kit/ui/input";
import { Notice } from "@/components/kit/ui/notice";
import { splitCommandLine, type CommandLine } from "@/lib/contracts/gateway/command-line";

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

function CommandField() {
  const { value: command = "", setValue: setCommand, readOnly } = useField<string>("command");
  const [args = [], setArgs] = useFormValue<string[]>("args");
  const [env, setEnv] = useFormValue<Record<string, string | null>>("env");
  const line = readOnly ? undefined : splitCommandLine(command);

  function take(split: CommandLine, laterArgs: string[] = []) {
    setCommand(split.command);
    setArgs([...split.args, ...laterArgs]);
    if (Object.keys(split.env).length > 0) setEnv({ ...env, ...split.env });
  }
  function paste(event: ClipboardEvent) {
    const { target } = event;
    const replacesAll =
      target instanceof HTMLInputElement && target.selectionStart === 0 && target.selectionEnd === target.value.length;
    const pasted = replacesAll && splitCommandLine(event.clipboardData.getData("text"));
    if (typeof pasted !== "object" || !pasted.isCertain) return;
    event.preventDefault();
    take(pasted, pasted.args.length === 0 ? args : []);
  }

  return (
    <>
      <div onPaste={paste}>
        <TextField
          name="command"
          label="Command"
          mono
          placeholder="npx"
          help="It runs on the gateway's machine, without a shell. Paste a whole command line to have it split."
        />
      </div>
      {typeof line === "string" && (
        <Notice tone="warning">This cannot be split into arguments, and no shell will read it. {line}</Notice>
      )}
      {typeof line === "object" && (line.isCertain || args.length === 0) && (
        <Notice
          action={
            <Button size="sm" onClick={() => take(line, args)}>
              Split into arguments
            </Button>
          }
        >
          This looks like a whole command line.
        </Notice>
      )}
    </>
  );
}

export function CommandFields() {
  return (
    <>
      <CommandField />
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
