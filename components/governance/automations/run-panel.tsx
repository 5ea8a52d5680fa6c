import { RotateCw } from "lucide-react";
import Link from "next/link";
import { useEffect, useEffectEvent } from "react";
import { useAction, useApi } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { setUrlParams } from "@/components/kit/data/url-state";
import { Section } from "@/components/kit/page/section";
import { PanelBody, PanelFooter, SidePanel } from "@/components/kit/page/side-panel";
import { useCan } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { ConfirmButton } from "@/components/kit/ui/confirm-button";
import { Facts } from "@/components/kit/ui/facts";
import { formatTime } from "@/components/kit/ui/format";
import { JsonView } from "@/components/kit/ui/json-view";
import { Notice } from "@/components/kit/ui/notice";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import { api, itemPath } from "@/components/kit/data/api-client";
import { isUnfinished, type Removal, type Run } from "@/lib/contracts/automations/runs";
import { automationPath, pageLink } from "./links";
import { repeatWarning } from "./repeat-warning";
import { RunSteps } from "./run-steps";
import { versionOf } from "./runs";

const SOURCES: Record<string, (id: string) => [label: string, href: string]> = {
  webhook: (delivery) => ["A webhook delivery", pageLink("webhooks", { delivery })],
  hook_denial: (open) => ["A denied call", pageLink("audit", { open })],
  approval_requested: (open) => ["A request for approval", pageLink("approvals", { open })],
};

const REMOVALS: Record<Removal, [title: string, text: string]> = {
  redacted: [
    "Values that a hook redacted or blocked were removed",
    "Steps and retries work on the true values. A new run cannot be started from this payload.",
  ],
  not_kept: [
    "The payload, inputs and outputs were not kept",
    "The setting audit_payloads was off, so this run can be neither retried nor run again.",
  ],
};

function Source({ run: { trigger, source } }: { run: Run }) {
  const [label, href] = (source && SOURCES[trigger]?.(source)) || [];
  return href ? (
    <Link className="link" href={href}>
      {label}
    </Link>
  ) : (
    (source ?? "The schedule")
  );
}

const mayRetry = ({ status, steps, removed }: Run) =>
  status === "failed" &&
  removed !== "not_kept" &&
  steps.some((step) => step.status === "failed" && step.type !== "approval");

const hasActions = (run: Run) => isUnfinished(run.status) || !run.removed || mayRetry(run);

function Actions({ run }: { run: Run }) {
  const path = itemPath("/runs", run.id);
  const retry = (skip: boolean) => api.post(`${path}/retry`, { skip });
  const plainRetry = useAction(() => retry(false));
  const failed = run.steps.find(({ status }) => status === "failed");
  const warning = failed && repeatWarning(failed);

  async function runAgain() {
    const body = { payload: run.payload, draft: run.version === null };
    setUrlParams({ run: (await api.post<Run>(automationPath(run.automation, "/runs"), body)).id });
  }

  if (isUnfinished(run.status)) {
    return (
      <ConfirmButton
        title="Cancel this run?"
        description="A step that is under way finishes, and no other begins. Nothing is undone."
        confirmLabel="Cancel the run"
        action={() => api.post(`${path}/cancel`)}
      >
        Cancel run
      </ConfirmButton>
    );
  }
  return (
    <>
      {!run.removed && (
        <ConfirmButton
          title="Run again from the start?"
          description="This starts a new run with the same payload and the automation as it is now. Every step acts again."
          confirmLabel="Start a new run"
          action={runAgain}
        >
          Run again
        </ConfirmButton>
      )}
      {failed && mayRetry(run) && (
        <>
          <ConfirmButton
            title={`Skip "${failed.id}"?`}
            description="The run goes on with the next step. This step's output is null."
            confirmLabel="Skip and go on"
            action={() => retry(true)}
          >
            Skip step
          </ConfirmButton>
          {warning ? (
            <ConfirmButton
              icon={RotateCw}
              title={`Repeat "${failed.id}"?`}
              description={warning}
              confirmLabel="Repeat it"
              action={() => retry(false)}
            >
              Retry step
            </ConfirmButton>
          ) : (
            <Button variant="primary" icon={RotateCw} busy={plainRetry.isPending} onClick={() => plainRetry.mutate()}>
              Retry step
            </Button>
          )}
        </>
      )}
    </>
  );
}

export function RunPanel({ id }: { id: string }) {
  const query = useApi<Run>(itemPath("/runs", id));
  const { data: run } = query;
  const canWrite = useCan("write");
  const isLive = run && isUnfinished(run.status);
  const refetch = useEffectEvent(() => query.refetch({ cancelRefetch: false }));
  useEffect(() => {
    const timer = isLive ? setInterval(() => refetch(), 1000) : undefined;
    return () => clearInterval(timer);
  }, [isLive]);

  return (
    <SidePanel
      wide
      title={run ? `Run of ${run.automation}` : "Run"}
      aside={run && <StatusBadge status={run.status} />}
      onClose={() => setUrlParams({ run: null })}
    >
      <PanelBody>
        <QueryView query={query}>
          {(run) => (
            <>
              {run.removed && <Notice title={REMOVALS[run.removed][0]}>{REMOVALS[run.removed][1]}</Notice>}
              <Facts
                items={{
                  Automation: (
                    <>
                      <Link className="link" href={pageLink("automations", { open: run.automation })}>
                        {run.automation}
                      </Link>
                      , {versionOf(run).toLowerCase()}
                    </>
                  ),
                  "Started by": <Source run={run} />,
                  Started: formatTime(run.time),
                  Ended: run.finished_at && formatTime(run.finished_at),
                  Reason: run.status === "cancelled" && run.error,
                  "Tool calls": run.steps.some((step) => step.type === "call_tool" && step.started_at) && (
                    <Link className="link" href={pageLink("audit", { run: run.id })}>
                      In the audit log
                    </Link>
                  ),
                  Id: <code className="text-xs">{run.id}</code>,
                }}
              />
              <Section title="Steps">
                <RunSteps steps={run.steps} />
              </Section>
              {run.removed !== "not_kept" && (
                <Section title="Payload">
                  <JsonView label="payload" value={run.payload} />
                </Section>
              )}
            </>
          )}
        </QueryView>
      </PanelBody>
      {run && canWrite && hasActions(run) && (
        <PanelFooter>
          <Actions run={run} />
        </PanelFooter>
      )}
    </SidePanel>
  );
}
