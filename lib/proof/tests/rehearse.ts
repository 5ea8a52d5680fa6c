import type { Snapshot } from "@/lib/config/snapshot";
import { getOwn } from "@/lib/contracts/json";
import type { DryRun, PlaygroundResult } from "@/lib/contracts/doors/playground";
import type { TestOutcome } from "@/lib/contracts/proof/policy-tests";
import { compilePolicy } from "@/lib/engine/policy";
import { dryRun } from "@/lib/gateway/call/dry-run";
import { View } from "@/lib/gateway/call/view";
import { buildCatalog } from "@/lib/gateway/catalog/build-catalog";
import { NO_LISTING } from "@/lib/gateway/catalog/listing";
import type { ProofParts } from "@/lib/proof/parts";
import { changingTraces, refusingTrace } from "@/lib/proof/traces";
import type { Trial } from "@/lib/proof/trial";

export interface Rehearsal extends Omit<PlaygroundResult, "outcome"> {
  readonly outcome: TestOutcome;
}

/** A configuration, which need not be the one in force, ready to judge calls. No rate limit is ever reached in it. */
export function stageFor(parts: ProofParts, snapshot: Snapshot, trial: Trial): View {
  const runners = { ...trial.runnersFor(snapshot), takeFromLimit: () => ({ allowed: true }) as const };
  const catalog = parts.upstreams.catalogFor(snapshot.servers.values());
  return new View(snapshot, catalog, compilePolicy(snapshot.hooks.values(), runners));
}

/** The view in which the call's tool exists: a server that has listed no tools yet is taken to have it. */
export function viewWithTool(view: View, { tool, classification = "WRITE" }: DryRun): View | undefined {
  const { snapshot, catalog, policy } = view;
  if (catalog.offered.has(tool) || catalog.all.some(({ name }) => name === tool)) return view;
  const [unlisted] = [...snapshot.servers.values()]
    .filter(({ name, prefix = "" }) => tool.startsWith(prefix) && !catalog.all.some(({ toolkit }) => toolkit === name))
    .sort(({ prefix: one = "" }, { prefix: other = "" }) => other.length - one.length);
  if (!unlisted) return undefined;

  const name = tool.slice(unlisted.prefix?.length);
  const server = { ...unlisted, tools: { [name]: { classification, ...getOwn(unlisted.tools, name) } } };
  return new View(snapshot, buildCatalog([{ server, listing: { ...NO_LISTING, tools: [{ name }] } }]).catalog, policy);
}

export async function rehearse(view: View, call: DryRun): Promise<Rehearsal> {
  const run = await dryRun(view, call);
  if (run.outcome !== "DENIED")
    return { ...run, outcome: changingTraces(run.hooks).length > 0 ? "MUTATED" : "ALLOWED" };
  const refuser = refusingTrace(run.hooks);
  const isHeld = refuser?.status === "DENIED" && view.snapshot.hooks.get(refuser.name)?.pattern === "require_approval";
  return { ...run, outcome: isHeld ? "HELD" : "DENIED" };
}
