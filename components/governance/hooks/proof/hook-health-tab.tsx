import { useState } from "react";
import { QueryView } from "@/components/kit/data/query-view";
import type { HookView } from "@/components/governance/hooks/hook-values";
import { Section } from "@/components/kit/page/section";
import { PanelBody } from "@/components/kit/page/side-panel";
import { formatCount, formatDuration, plural } from "@/components/kit/ui/format";
import { Notice } from "@/components/kit/ui/notice";
import { Segmented } from "@/components/kit/ui/segmented";
import type { HookHealth, HookStats } from "@/lib/contracts/proof/hook-health";
import type { StatsRange } from "@/lib/contracts/audit/overview";
import { EnforceButton } from "./enforce-button";
import { shadowSummary, STILL_RUNS, useHealth, withholds } from "./health";
import { HookCalls } from "./hook-calls";

const RANGES = [
  { value: "24h", label: "24 hours" },
  { value: "7d", label: "7 days" },
  { value: "30d", label: "30 days" },
];

const countsFor = ({ mode }: HookView, stats: HookStats) => (mode === "shadow" ? stats.shadow : stats.enforced);

function Figures({ hook, stats }: { hook: HookView; stats: HookStats }) {
  const { matches, mutations, denials, refusals, errors } = countsFor(hook, stats);
  const isShadow = hook.mode === "shadow";
  const duration = (ms: number | null) => (ms === null ? "–" : formatDuration(ms));
  const [did, would] = withholds(hook) ? ["Ran, withheld", "Would withhold"] : ["Denied", "Would deny"];
  const figures = {
    Matched: formatCount(matches),
    [isShadow ? would : did]: formatCount(refusals),
    [isShadow ? "Would change" : "Changed"]: formatCount(mutations),
    Errors: formatCount(errors),
    Average: duration(stats.average_ms),
    Slowest: duration(stats.max_ms),
  };
  const otherwise = (isShadow ? stats.enforced : stats.shadow).matches;
  return (
    <>
      <dl className="grid grid-cols-3 gap-px overflow-hidden rounded-lg border bg-line sm:grid-cols-6">
        {Object.entries(figures).map(([label, figure]) => (
          <div key={label} className="bg-surface px-3 py-2">
            <dt className="whitespace-nowrap text-xs text-muted">{label}</dt>
            <dd className="text-base font-semibold tabular-nums">{figure}</dd>
          </div>
        ))}
      </dl>
      {refusals > denials && (
        <p className="text-xs text-muted">
          {plural(refusals - denials, "error")} {refusals - denials === 1 ? "is" : "are"} among{" "}
          {withholds(hook)
            ? "the withheld results: a hook that fails withholds the result."
            : "the denials: a hook that fails denies the call."}
        </p>
      )}
      {withholds(hook) && refusals > 0 && <p className="text-xs text-muted">{STILL_RUNS}.</p>}
      {otherwise > 0 && (
        <p className="text-xs text-muted">
          It also ran on {plural(otherwise, "call")} while {isShadow ? "enforced" : "in shadow mode"}.
        </p>
      )}
    </>
  );
}

export function HookHealthTab({ hook }: { hook: HookView }) {
  const [range, setRange] = useState<StatsRange>("24h");
  const health = useHealth(range);
  const today = useHealth().data;
  const statsIn = (found?: HookHealth) => found?.hooks.find(({ name }) => name === hook.name);
  const stats = statsIn(health.data);
  const recent = statsIn(today);
  const counts = recent && countsFor(hook, recent);

  return (
    <PanelBody>
      {today?.warnings
        .filter((warning) => warning.hook === hook.name)
        .map(({ message }) => (
          <Notice key={message} tone="warning">
            {message}
          </Notice>
        ))}
      {hook.mode === "shadow" && recent && (
        <Notice tone="accent" title="In shadow mode" action={<EnforceButton hook={hook} />}>
          {shadowSummary(hook, recent.shadow)} in the last 24 hours.
        </Notice>
      )}
      <Section
        title="Activity"
        actions={
          <Segmented label="Period" options={RANGES} value={range} onChange={(next) => setRange(next as StatsRange)} />
        }
      >
        <QueryView query={health}>{() => stats && <Figures hook={hook} stats={stats} />}</QueryView>
      </Section>
      {counts && <HookCalls hook={hook} counts={counts} hasUnlocated={recent.unlocated > 0} />}
    </PanelBody>
  );
}
