import { useState } from "react";
import { useList } from "@/components/kit/data/queries";
import { CodeField } from "@/components/kit/form/code-field";
import { Disclosure } from "@/components/kit/form/field";
import { useFormStatus, useFormValue } from "@/components/kit/form/form-state";
import { KeyValueField } from "@/components/kit/form/key-value-field";
import { ListField } from "@/components/kit/form/list-field";
import { NumberField, TextField } from "@/components/kit/form/text-field";
import { Button } from "@/components/kit/ui/button";
import { FUNCTION_LIMITS, type CustomFunction, type FunctionEvent } from "@/lib/contracts/hooks/functions";
import type { Hook } from "@/lib/contracts/hooks";
import { STARTERS } from "./starters";
import { TestRun } from "./test-run";

export function FunctionFields({ existing }: { existing: CustomFunction | undefined }) {
  const [source, setSource] = useFormValue<string>("source");
  const { readOnly } = useFormStatus();
  const [chosenEvent, setEvent] = useState<FunctionEvent>();
  const hook = useList<Hook>("/hooks").data?.find((each) => existing && each.function === existing.name);
  const event = chosenEvent ?? (hook?.event === "post_tool_use" ? hook.event : "pre_tool_use");
  // Once the code is someone's own work, a stray click must not replace it.
  const offersStarters = !existing && (!source || STARTERS.some((starter) => starter.source === source));

  return (
    <>
      {!existing && (
        <TextField name="name" label="Name" mono placeholder="no-big-refunds" help="Letters, digits, _ . and -" />
      )}
      {!existing && (
        <div role="group" aria-label="Starters" className="flex flex-wrap items-center gap-1.5">
          <span className="mr-1 text-muted">Start from</span>
          {STARTERS.map((starter) => (
            <Button
              key={starter.id}
              size="sm"
              disabled={!offersStarters}
              title={offersStarters ? undefined : "Empty the editor to choose another starter"}
              onClick={() => {
                setSource(starter.source);
                setEvent(starter.event);
              }}
            >
              {starter.title}
            </Button>
          ))}
        </div>
      )}
      <CodeField
        name="source"
        label="Source"
        language="javascript"
        minLines={10}
        help={
          <>
            Return <code>{"{}"}</code> to allow, <code>{"{ deny: true, reason }"}</code> to deny, or{" "}
            <code>{"{ input }"}</code> or <code>{"{ output }"}</code> to replace. A throw denies.
          </>
        }
      />
      <Disclosure title="Network, secrets and time limit">
        <ListField
          name="allowed_hosts"
          label="Allowed hosts"
          optional
          separator="spaces"
          placeholder="api.example.org"
          help="fetch reaches only these. Add :8443 for one port, or start with *. for subdomains."
        />
        <KeyValueField
          name="secrets"
          label="Secrets"
          values="secret"
          optional
          addLabel="Add secret"
          help="Read one as secrets.NAME from the second argument. Stored encrypted and never shown again."
        />
        <NumberField
          name="timeout_ms"
          label="Time limit"
          unit="ms"
          fallback={FUNCTION_LIMITS.timeoutMs}
          help="A run that takes longer denies the call. A hook can set its own."
        />
        <TextField name="description" label="Description" optional multiline />
      </Disclosure>
      {!readOnly && <TestRun event={event} onEventChange={setEvent} />}
    </>
  );
}
