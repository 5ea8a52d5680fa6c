import { FlaskConical, Play } from "lucide-react";
import { useState } from "react";
import type { FieldValues } from "react-hook-form";
import { useUrlParam } from "@/components/kit/data/url-state";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { useMe } from "@/components/kit/shell/viewer";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { Segmented } from "@/components/kit/ui/segmented";
import { api } from "@/components/kit/data/api-client";
import { DEFAULT_PROJECT } from "@/lib/contracts/identity/people";
import { dryRunSchema, type DryRun, type PlaygroundResult } from "@/lib/contracts/doors/playground";
import { CallFields } from "./call-fields";
import { PasteButton } from "./paste-button";
import { RunResult, type Run } from "./run-result";

const MODES = [
  { value: "call", label: "Real call" },
  { value: "dry-run", label: "Dry run" },
];

const toRealCall = ({ tool, user, project, input }: FieldValues) => ({ tool, user, project, input });

export function Workbench({ start }: { start: Partial<DryRun> }) {
  const me = useMe();
  const [mode, setMode] = useUrlParam("mode", "call");
  const [filled, setFilled] = useState({ call: start, pastes: 0 });
  const [run, setRun] = useState<Run>();
  const dryRun = mode === "dry-run";
  const { call } = filled;

  async function send(request: DryRun) {
    setRun(undefined);
    setRun({
      request,
      result: await api.post<PlaygroundResult>(dryRun ? "/playground/dry-run" : "/playground/call", request),
    });
  }
  function paste(pasted: Partial<DryRun>) {
    setFilled({ call: pasted, pastes: filled.pastes + 1 });
    setMode("dry-run");
  }

  return (
    <div className="grid items-start gap-5 xl:grid-cols-2">
      <div className="flex min-w-0 flex-col gap-4 rounded-lg border p-4">
        <div className="flex flex-wrap items-center justify-between gap-2">
          <Segmented label="Mode" options={MODES} value={dryRun ? "dry-run" : "call"} onChange={setMode} />
          <PasteButton onPaste={paste} />
        </div>
        <Form
          key={filled.pastes}
          schema={dryRunSchema}
          defaultValues={{ ...call, user: call.user ?? me.user, project: call.project ?? DEFAULT_PROJECT }}
          prepare={dryRun ? undefined : toRealCall}
          askBeforeLeaving={false}
          onSubmit={send}
        >
          <CallFields dryRun={dryRun} />
          <FormErrors />
          <div className="flex items-center gap-3">
            <SubmitButton icon={Play}>{dryRun ? "Run the hooks" : "Call the tool"}</SubmitButton>
            <p className="text-xs text-muted">
              {dryRun ? "No tool is called, but functions and extensions run." : "It is recorded in the audit log."}
            </p>
          </div>
        </Form>
      </div>
      {run ? (
        <RunResult {...run} />
      ) : (
        <EmptyState
          icon={FlaskConical}
          title="Nothing has run yet"
          description="Choose a tool and run it. Each hook's decision appears here."
        />
      )}
    </div>
  );
}
