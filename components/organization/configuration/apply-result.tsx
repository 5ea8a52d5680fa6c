import { ChangeBadge, ChangeDiff } from "@/components/governance/audit/change-diff";
import { humanize, plural } from "@/components/kit/ui/format";
import { Notice } from "@/components/kit/ui/notice";
import { ApiError } from "@/components/kit/data/api-client";
import type { ApplyResult } from "@/lib/contracts/config/document";

export function DocumentError({ error }: { error: Error }) {
  const issues = error instanceof ApiError ? error.issues : [];
  return (
    <Notice tone="danger" title="Nothing was changed">
      {issues.length === 0 && error.message}
      {issues.map(({ path, message }, index) => (
        <p key={index}>
          {path && <code className="text-xs">{path}: </code>}
          {message}
        </p>
      ))}
    </Notice>
  );
}

function summarize({ dry_run, changes }: ApplyResult): string {
  if (changes.length === 0) return "The configuration already matches this document.";
  if (!dry_run) return `Applied ${plural(changes.length, "change")}.`;
  const deletions = changes.filter((change) => change.action === "delete").length;
  return `This would make ${plural(changes.length, "change")}${deletions ? `, including ${plural(deletions, "deletion")}` : ""}.`;
}

/** What a document would do, or did. */
export function ApplyResultView({ result }: { result: ApplyResult }) {
  const { changes, warnings, tests } = result;
  const failed = tests.filter((test) => !test.passed);
  return (
    <>
      <Notice>
        {summarize(result)}{" "}
        {tests.length > 0 && `${tests.length - failed.length} of ${plural(tests.length, "saved test")} passed.`}
      </Notice>
      {failed.map((test) => (
        <Notice key={test.name} tone="danger" title={`Test failed: ${test.name}`}>
          {test.message}
        </Notice>
      ))}
      {warnings.map((warning) => (
        <Notice key={warning} tone="warning">
          {warning}
        </Notice>
      ))}
      {changes.map((change) => (
        <details key={`${change.section}/${change.name}`} open={result.dry_run && changes.length <= 5}>
          <summary className="rounded py-1 wrap-anywhere">
            <ChangeBadge change={change} /> <span className="text-muted">{humanize(change.section)} /</span>{" "}
            {change.name}
          </summary>
          <div className="mt-1 space-y-2">
            <ChangeDiff change={change} />
          </div>
        </details>
      ))}
    </>
  );
}
