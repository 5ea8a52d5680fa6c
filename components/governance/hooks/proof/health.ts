import { useApi } from "@/components/kit/data/queries";
import { formatCount, plural } from "@/components/kit/ui/format";
import type { HookCounts, HookHealth } from "@/lib/contracts/proof/hook-health";
import type { Hook } from "@/lib/contracts/hooks";
import type { StatsRange } from "@/lib/contracts/audit/overview";

export const useHealth = (range: StatsRange = "24h") =>
  useApi<HookHealth>("/hook-health", { query: { range }, refetchInterval: 10_000 });

/** What a hook in shadow mode would have done. */
export function shadowSummary({ pattern }: Hook, { matches, denials, mutations, errors }: HookCounts): string {
  if (matches === 0) return "It has matched no calls";
  const effects = [
    denials > 0 && `${pattern === "require_approval" ? "held" : "denied"} ${formatCount(denials)}`,
    mutations > 0 && `changed ${formatCount(mutations)}`,
    errors > 0 && `failed on ${formatCount(errors)}`,
  ].filter((effect) => effect !== false);
  return `It would have ${effects.join(", ") || "allowed all"} of ${plural(matches, "call")}`;
}
