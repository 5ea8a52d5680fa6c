import { rangeStart } from "@/lib/audit/overview";
import { oncePer, type Snapshot } from "@/lib/config/snapshot";
import type { HookHealth, HookWarning } from "@/lib/contracts/proof/hook-health";
import type { StatsRange } from "@/lib/contracts/audit/overview";
import type { Catalog } from "@/lib/gateway/types";
import type { ProofParts } from "@/lib/proof/parts";
import { readHookStats } from "./stats";
import { readUnlocated, unlocatedWarning } from "./unlocated";
import { failureWarnings, policyWarnings } from "./warnings";

const warningsFor = oncePer((hooks: Snapshot["hooks"]) =>
  oncePer((projects: Snapshot["projects"]) =>
    oncePer((catalog: Catalog) => policyWarnings(hooks.values(), catalog.all, [...projects.keys()])),
  ),
);

export async function readHealth(parts: ProofParts, range: StatsRange): Promise<HookHealth> {
  const { audit, database, config, upstreams } = parts;
  const { hooks, projects } = config.current;
  await audit.flushCounts();
  const since = rangeStart(range, "hook");
  const enforcing = [...hooks.values()].filter(({ enabled, mode }) => enabled && mode === "enforce");
  const [stats, recent, unlocated, warnings] = await Promise.all([
    readHookStats(database, [...hooks.values()], since),
    readHookStats(database, enforcing, rangeStart("1h", "hook")),
    readUnlocated(database, since),
    warningsFor(hooks)(projects)(upstreams.catalog()),
  ]);
  const all: HookWarning[] = [
    ...recent.flatMap((each) => failureWarnings(each, hooks.get(each.name)?.event)),
    ...unlocated.filter(({ hook }) => hooks.get(hook)?.enabled).map(unlocatedWarning),
    ...warnings,
  ];
  const counts = new Map(unlocated.map(({ hook, count }) => [hook, count]));
  const counted = stats.map((each) => ({ ...each, unlocated: counts.get(each.name) ?? 0 }));
  return { since: since.toISOString(), hooks: counted, warnings: all };
}
