import type { DryRun, PlaygroundResult } from "@/lib/contracts/doors/playground";
import { compilePolicy } from "@/lib/engine/policy";
import { dryRun } from "@/lib/gateway/call/dry-run";
import { View } from "@/lib/gateway/call/view";
import type { ProofParts } from "./parts";
import { describeNotRun, Trial, type Tester } from "./trial";

/** Judges a call by the hooks of `view`. One that could not be run leaves the call unjudged: neither allowed nor denied. */
export async function tryCall(parts: ProofParts, view: View, call: DryRun, tester: Tester): Promise<PlaygroundResult> {
  const { snapshot, catalog } = view;
  const trial = new Trial(parts, "dry_run", tester);
  const policy = compilePolicy(snapshot.hooks.values(), trial.runnersFor(snapshot));
  const run = await dryRun(new View(snapshot, catalog, policy), call, parts.tokens);
  const notRun = trial.notRun(run.hooks);
  if (notRun.length === 0) return run;
  const not_run = notRun.map(({ name }) => name);
  return { ...run, outcome: "FAILED", reason: describeNotRun(notRun), result: null, not_run };
}
