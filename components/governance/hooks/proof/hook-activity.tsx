import { TriangleAlert } from "lucide-react";
import { formatCount, formatDuration, plural } from "@/components/kit/ui/format";
import type { Hook } from "@/lib/contracts/hooks";
import { stopsOf, useHealth, withholds } from "./health";

/** A hook's last 24 hours, on one line. */
export function HookActivity({ hook }: { hook: Hook }) {
  const { name } = hook;
  const health = useHealth().data;
  const stats = health?.hooks.find((each) => each.name === name);
  if (!health || !stats) return null;
  const { enforced, shadow, average_ms } = stats;
  const [matches, errors] = [enforced.matches + shadow.matches, enforced.errors + shadow.errors];
  const warning = health.warnings.find((each) => each.hook === name);
  const wouldDeny = hook.mode === "shadow" ? stopsOf(hook, shadow).denied : 0;
  const facts = [
    matches === 0 ? "No calls" : plural(matches, "call"),
    enforced.refusals > 0 && `${formatCount(enforced.refusals)} ${withholds(hook) ? "ran, withheld" : "denied"}`,
    wouldDeny > 0 && `would ${withholds(hook) ? "withhold" : "deny"} ${formatCount(wouldDeny)}`,
    errors > 0 && plural(errors, "error"),
    average_ms !== null && formatDuration(average_ms),
  ];
  const line = facts.filter(Boolean).join(" · ");
  return (
    <span title={warning?.message ?? line} className="flex items-center gap-1.5 text-xs text-muted tabular-nums">
      {warning && <TriangleAlert role="img" aria-label="Has a warning" className="size-3.5 text-warning" />}
      <span className="truncate">{line}</span>
    </span>
  );
}
