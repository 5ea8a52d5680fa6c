import Link from "next/link";
import { useEffect, useRef } from "react";
import { HookTimeline } from "@/components/governance/audit/hook-timeline";
import { ToolResultView } from "@/components/governance/audit/tool-result";
import { Disclosure } from "@/components/kit/form/field";
import { Section } from "@/components/kit/page/section";
import { SaveRunAsTest } from "@/components/governance/hooks/proof/save-as-test";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { buttonClass } from "@/components/kit/ui/button";
import { plural } from "@/components/kit/ui/format";
import { JsonDiff } from "@/components/kit/ui/json-diff";
import { Notice } from "@/components/kit/ui/notice";
import { OutcomeBadge } from "@/components/governance/audit/outcome-badge";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import { withQuery } from "@/components/kit/data/api-client";
import { canonicalJson } from "@/lib/contracts/json";
import type { DryRun, PlaygroundResult } from "@/lib/contracts/doors/playground";

export interface Run {
  request: DryRun;
  result: PlaygroundResult;
}

export function RunResult({ request, result }: Run) {
  const heading = useRef<HTMLHeadingElement>(null);
  // On a narrow screen the result is below the form, out of sight.
  useEffect(() => void heading.current?.scrollIntoView({ block: "nearest" }), []);
  const ran = result.record_id !== null && result.hooks.some(({ event }) => event === "post_tool_use");

  return (
    <section aria-label="Result" className="flex min-w-0 flex-col gap-5 rounded-lg border p-4">
      <div className="flex flex-wrap items-center gap-2">
        <h2 ref={heading} className="scroll-my-40 font-mono text-xs font-semibold wrap-anywhere">
          {request.tool}
        </h2>
        <span role="status" className="mr-auto">
          {result.not_run ? (
            <StatusBadge status={result.outcome} label="Not judged" />
          ) : (
            <OutcomeBadge outcome={result.outcome} ran={ran} />
          )}
        </span>
        <SaveRunAsTest request={request} result={result} />
        {result.record_id && (
          <Link
            href={withQuery(`${GOVERNANCE}/audit`, { open: result.record_id })}
            className={buttonClass({ size: "sm" })}
          >
            Audit record
          </Link>
        )}
      </div>
      {result.reason && <Notice tone={result.outcome === "DENIED" ? "danger" : "warning"}>{result.reason}</Notice>}
      <Section title="Hooks">
        <HookTimeline hooks={result.hooks} />
        {result.skipped.length > 0 && (
          <Disclosure title={`${plural(result.skipped.length, "hook")} did not run`}>
            <ul className="space-y-1 wrap-anywhere">
              {result.skipped.map(({ name, reason }) => (
                <li key={name}>
                  {name} <span className="text-muted">· {reason}</span>
                </li>
              ))}
            </ul>
          </Disclosure>
        )}
      </Section>
      {canonicalJson(request.input) !== canonicalJson(result.input) && (
        <Section title="Changes to the input">
          <JsonDiff before={request.input} after={result.input} />
        </Section>
      )}
      {result.result && (
        <Section title="What the client gets">
          <ToolResultView label="result" value={result.result} />
        </Section>
      )}
    </section>
  );
}
