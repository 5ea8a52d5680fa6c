import type { DryRun, PlaygroundResult } from "@/lib/contracts/doors/playground";
import { GatehouseError } from "@/lib/contracts/errors";
import { compilePolicy } from "@/lib/engine/policy";
import { tokensInCall } from "@/lib/engine/tokens/marks";
import { dryRun } from "@/lib/gateway/call/dry-run";
import { View } from "@/lib/gateway/call/view";
import type { ProofParts } from "./parts";
import { describeNotRun, Trial, type Tester } from "./trial";

/** Judges a call by the hooks of `view`. One that could not be run leaves the call unjudged: neither allowed nor denied. */
export async function tryCall(parts: ProofParts, view: View, call: DryRun, tester: Tester): Promise<PlaygroundResult> {
  const { snapshot, catalog } = view;
  // Trying one guess after another would tell a value, and leave no record.
  const [token] = !tester.mayUseSecrets && view.policy.masking(call.project).tokenizes ? tokensInCall(call, true) : [];
  if (token) {
    throw new GatehouseError("forbidden", `A reviewer's dry run cannot use ${token}. Put a made-up value in its place`);
  }
  const trial = new Trial(parts, "dry_run", tester);
  const policy = compilePolicy(snapshot.hooks.values(), trial.runnersFor(snapshot));
  const run = await dryRun(new View(snapshot, catalog, policy), call, parts.tokens);
  const notRun = trial.notRun(run.hooks);
  if (notRun.length === 0) return run;
  const not_run = notRun.map(({ name }) => name);
  return { ...run, outcome: "FAILED", reason: describeNotRun(notRun), result: null, not_run };
}
