import { ChevronRight, ExternalLink } from "lucide-react";
import { useState } from "react";
import { Button, buttonClass } from "@/components/kit/ui/button";
import { formatCount, humanize, plural } from "@/components/kit/ui/format";
import { JsonDiff } from "@/components/kit/ui/json-diff";
import { JsonView } from "@/components/kit/ui/json-view";
import { Notice } from "@/components/kit/ui/notice";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import type { ReplayResult, ReplaySample } from "@/lib/contracts/proof/replay";
import { auditUrl } from "./links";
import { coverageOf, headlineOf, unjudgedOf, type Stop } from "./replay-words";

const FIRST_OF_EACH = 4;
const STOP_BADGES = {
  denies: { status: "denied" },
  holds: { status: "pending", label: "Held" },
  withholds: { status: "denied", label: "Withheld" },
};

function Sample({ sample, stop }: { sample: ReplaySample; stop: Stop }) {
  const [isOpen, setOpen] = useState(false);
  const { id, status, before, after, reason } = sample;
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)} className="[&[open]>summary>svg]:rotate-90">
      <summary className="flex h-9 list-none items-center gap-2 px-2.5 hover:bg-subtle">
        <ChevronRight className="text-muted transition-transform" />
        <StatusBadge {...(status === "DENIED" ? STOP_BADGES[stop] : { status })} />
        <code className="min-w-0 flex-1 truncate text-xs">{sample.tool}</code>
        <span className="min-w-0 flex-1 truncate text-muted max-sm:hidden">{sample.user}</span>
        <span className="shrink-0 text-xs max-sm:hidden">
          <RelativeTime time={sample.time} />
        </span>
      </summary>
      {isOpen && (
        <div className="flex flex-col gap-2 px-3 pt-1 pb-3">
          {reason && <p className="wrap-anywhere">{reason}</p>}
          {after === null ? (
            before !== null && <JsonView label="payload" value={before} />
          ) : (
            <JsonDiff before={before} after={after} />
          )}
          <div className="flex flex-wrap items-center justify-between gap-2 text-xs text-muted">
            <span className="wrap-anywhere">
              Called by {sample.user}. Outcome at the time:{" "}
              {sample.withheld ? "ran, withheld" : humanize(sample.outcome).toLowerCase()}.
            </span>
            {/* A new tab, so that the draft is not lost. */}
            <a href={auditUrl({ open: id })} target="_blank" className={buttonClass({ size: "sm", variant: "ghost" })}>
              <ExternalLink />
              Audit record
            </a>
          </div>
        </div>
      )}
    </details>
  );
}

function Samples({ samples, stop }: { samples: ReplaySample[]; stop: Stop }) {
  const [showsAll, setShowsAll] = useState(false);
  const shown = samples.filter(({ status }, index) => showsAll || samples[index - FIRST_OF_EACH]?.status !== status);
  return (
    <>
      <ul aria-label="Samples" className="divide-y overflow-hidden rounded-lg border">
        {shown.map((sample) => (
          <li key={sample.id}>
            <Sample sample={sample} stop={stop} />
          </li>
        ))}
      </ul>
      {shown.length < samples.length && (
        <Button size="sm" variant="ghost" className="self-start" onClick={() => setShowsAll(true)}>
          Show {plural(samples.length - shown.length, "more sample")}
        </Button>
      )}
    </>
  );
}

export function ReplayReport({ result, stop }: { result: ReplayResult; stop: Stop }) {
  const { examined, unjudged, newly_allowed, changed_fields, samples, stopped } = result;
  return (
    <>
      <div role="status">
        <p className="text-[15px] font-semibold">{headlineOf(result, stop)}</p>
        <p className="text-xs leading-5 text-muted">
          {examined > 0
            ? coverageOf(result, stop)
            : "Try a longer one, or save the hook in shadow mode and watch it on new calls."}
        </p>
      </div>
      {stopped && <Notice tone="warning">{stopped}, so the later records were not examined.</Notice>}
      {newly_allowed > 0 && (
        <Notice tone="warning">
          It would let through {plural(newly_allowed, "call")}{" "}
          {stop === "withholds" ? "whose result the saved hook withheld" : "that the saved hook denied"}.
        </Notice>
      )}
      {unjudged > 0 && (
        <Notice tone="warning" title={`${plural(unjudged, "record")} could not be judged`}>
          {unjudgedOf(result)} Shadow mode judges new calls whole.
        </Notice>
      )}
      {changed_fields.length > 0 && (
        <ul aria-label="Changed fields" className="flex flex-wrap gap-1.5 text-xs">
          {changed_fields.map(({ path, calls }) => (
            <li key={path} className="rounded bg-hover px-1.5 py-0.5 wrap-anywhere">
              <code>{path || "(all of it)"}</code> <span className="text-muted">in {formatCount(calls)}</span>
            </li>
          ))}
        </ul>
      )}
      {samples.length > 0 && <Samples samples={samples} stop={stop} />}
    </>
  );
}
