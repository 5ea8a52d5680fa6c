import { useApi } from "@/components/kit/data/queries";
import { formatCount, plural } from "@/components/kit/ui/format";
import type { HookCounts, HookHealth } from "@/lib/contracts/proof/hook-health";
import type { Hook } from "@/lib/contracts/hooks";
import type { StatsRange } from "@/lib/contracts/audit/overview";

export const useHealth = (range: StatsRange = "24h") =>
  useApi<HookHealth>("/hook-health", { query: { range }, refetchInterval: 10_000 });

/** Such a hook cannot stop the tool, so no page may call what it does a denial. */
export const withholds = ({ event }: Pick<Hook, "event">) => event === "post_tool_use";

export const STILL_RUNS = "The tool runs first: the hook only withholds its result";

/** The calls that a hook stops. What an approval hook denies it holds, but what it fails on is denied outright. */
export function stopsOf({ pattern }: Hook, { denials, refusals }: HookCounts) {
  const held = pattern === "require_approval" ? denials : 0;
  return { held, denied: refusals - held, failed: refusals - denials };
}

/** What a hook in shadow mode would have done. */
export function shadowSummary(hook: Hook, counts: HookCounts): string {
  const { matches, mutations, errors } = counts;
  if (matches === 0) return "It has matched no calls";
  const { held, denied, failed } = stopsOf(hook, counts);
  const effects = [
    held > 0 && `held ${formatCount(held)}`,
    denied > 0 && `${withholds(hook) ? "withheld the result of" : "denied"} ${formatCount(denied)}`,
    mutations > 0 && `changed ${formatCount(mutations)}`,
    errors > failed && `failed open on ${formatCount(errors - failed)}`,
  ].filter((effect) => effect !== false);
  const failures =
    failed > 0 ? ` (${formatCount(failed)} ${withholds(hook) ? "withheld" : "denied"} because it failed)` : "";
  return `It would have ${effects.join(", ") || "allowed all"} of ${plural(matches, "call")}${failures}`;
}
