import { useMutation } from "@tanstack/react-query";
import { Play } from "lucide-react";
import { useState } from "react";
import { useApi } from "@/components/kit/data/queries";
import { useFormStatus } from "@/components/kit/form/form-state";
import { EVENTS } from "@/components/governance/hooks/events";
import { Section } from "@/components/kit/page/section";
import { Button } from "@/components/kit/ui/button";
import { CodeEditor } from "@/components/kit/ui/code-editor";
import { formatTime } from "@/components/kit/ui/format";
import { Select } from "@/components/kit/ui/input";
import { JsonView } from "@/components/kit/ui/json-view";
import { Notice } from "@/components/kit/ui/notice";
import { Segmented } from "@/components/kit/ui/segmented";
import { Snippet } from "@/components/kit/ui/snippet";
import { api, ApiError } from "@/components/kit/data/api-client";
import type { CallRecord } from "@/lib/contracts/audit";
import type { Page } from "@/lib/contracts";
import { messageOf } from "@/lib/contracts/errors";
import {
  FUNCTION_LIMITS,
  functionEventSchema,
  type FunctionEvent,
  type FunctionTestResult,
} from "@/lib/contracts/hooks/functions";
import { canonicalJson, isJsonObject, parseJson, stringifyJson } from "@/lib/contracts/json";
import { samplePayload } from "./starters";
import { TrialOutcome } from "./trial-outcome";

const EVENT_OPTIONS = functionEventSchema.options.map((value) => ({ value, label: EVENTS[value].label }));
/** A cleared field must not fall back to the saved value. */
const CLEARED = { source: "", allowed_hosts: [], timeout_ms: FUNCTION_LIMITS.timeoutMs };

function readPayload(text: string) {
  try {
    return parseJson(text);
  } catch (error) {
    throw new Error(`The payload is not JSON: ${messageOf(error)}`, { cause: error });
  }
}

function Result({ result, showsPayload }: { result: FunctionTestResult; showsPayload: boolean }) {
  const lines = result.console.map(({ level, text }) => (level === "log" ? text : `${level}: ${text}`));
  return (
    <>
      <TrialOutcome {...result} />
      {result.returned !== undefined && (
        <Section title="Returned">
          <JsonView label="return value" value={result.returned} />
        </Section>
      )}
      {lines.length > 0 && (
        <Section title="Console">
          <Snippet label="console" text={lines.join("\n")} />
        </Section>
      )}
      {showsPayload && (
        <Section title="Called with">
          <JsonView label="recorded payload" value={result.payload} />
        </Section>
      )}
    </>
  );
}

/** Runs the function as the surrounding form has it, saved or not. */
export function TestRun({ event, onEventChange }: { event: FunctionEvent; onEventChange(event: FunctionEvent): void }) {
  const { values } = useFormStatus();
  const [samples, setSamples] = useState<Partial<Record<FunctionEvent, string>>>({});
  const [chosenCall, setCall] = useState("");
  const calls = (useApi<Page<CallRecord>>("/audit/calls", { query: { limit: 30 } }).data?.items ?? []).filter(
    ({ input, output }) => isJsonObject(input) && (event === "pre_tool_use" || isJsonObject(output)),
  );
  const callId = calls.find(({ id }) => id === chosenCall)?.id;
  const sample = samples[event] ?? stringifyJson(samplePayload(event), 2);

  const question = canonicalJson([values, event, callId ?? sample]);
  const run = useMutation({
    async mutationFn(_question: string) {
      const subject = callId ? { call_id: callId } : { payload: readPayload(sample) };
      const given = { ...CLEARED, ...(parseJson(stringifyJson(values)) as object) };
      return api.post<FunctionTestResult>("/function-tests", { function: given, event, ...subject });
    },
  });
  const issues = run.error instanceof ApiError ? run.error.issues : [];

  return (
    <Section
      card
      title="Test run"
      description="Runs the code above without saving it. No tool is called, but its fetches go out. Edited code or hosts get no stored secret: type a value to test with."
      actions={
        <Button icon={Play} busy={run.isPending} onClick={() => run.mutate(question)}>
          Run
        </Button>
      }
    >
      <div className="flex flex-wrap gap-2">
        <Segmented
          label="Event"
          value={event}
          options={EVENT_OPTIONS}
          onChange={(next) => onEventChange(next as FunctionEvent)}
        />
        <Select
          aria-label="Call to test with"
          className="min-w-0 flex-1 basis-56"
          placeholder="A sample call"
          value={callId ?? ""}
          options={calls.map(({ id, tool, user, time }) => ({
            value: id,
            label: `${tool}, ${user}, ${formatTime(time)}`,
          }))}
          onChange={setCall}
        />
      </div>
      <div className="grid gap-4 md:grid-cols-2">
        {!callId && (
          <CodeEditor
            language="json"
            label="Sample payload"
            value={sample}
            onChange={(text) => setSamples({ ...samples, [event]: text })}
          />
        )}
        <div aria-live="polite" className={`flex min-w-0 flex-col gap-3 ${callId ? "md:col-span-2" : ""}`}>
          {run.isIdle && <p className="text-muted">Run it to see what a hook would do with this call.</p>}
          {!run.isIdle && run.variables !== question && <p className="text-muted">From before your last edit:</p>}
          {run.error && (
            <Notice tone="danger">
              {issues[0]?.path === "function.source" ? issues[0].message : run.error.message}
            </Notice>
          )}
          {run.data && <Result result={run.data} showsPayload={Boolean(callId)} />}
        </div>
      </div>
    </Section>
  );
}
