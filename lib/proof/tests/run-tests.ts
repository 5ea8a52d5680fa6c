import { setImmediate as nextTurn } from "node:timers/promises";
import type { Snapshot } from "@/lib/config/snapshot";
import { messageOf } from "@/lib/contracts/errors";
import type { PolicyTest, TestResult } from "@/lib/contracts/proof/policy-tests";
import { allFunctionSecrets } from "@/lib/hooks/functions/secrets";
import type { View } from "@/lib/gateway/call/view";
import type { ProofParts } from "@/lib/proof/parts";
import { describeNotRun, Trial, type Tester } from "@/lib/proof/trial";
import { describe, shortfall } from "./check";
import { rehearse, stageFor, viewWithTool } from "./rehearse";

const AT_ONCE = 8;

/** The snapshot's tests on the snapshot's own hooks, by name. */
export async function runTests(parts: ProofParts, snapshot: Snapshot, tester: Tester): Promise<TestResult[]> {
  if (snapshot.tests.size === 0) return [];
  const trial = new Trial(parts, "saved_tests", tester);
  const stage = stageFor(parts, snapshot, trial);
  const tests = [...snapshot.tests.values()].sort((one, other) => one.name.localeCompare(other.name));
  const results: TestResult[] = [];
  for (let start = 0; start < tests.length; start += AT_ONCE) {
    results.push(
      ...(await Promise.all(tests.slice(start, start + AT_ONCE).map((test) => runTest(stage, trial, test)))),
    );
    await nextTurn();
  }
  return results;
}

async function runTest(stage: View, trial: Trial, test: PolicyTest): Promise<TestResult> {
  const failed = (message: string) => ({ name: test.name, passed: false, message });
  // Otherwise a test would go on passing after its tool was renamed out of a hook's filter.
  const view = viewWithTool(stage, test) ?? (test.imagined ? stage : undefined);
  if (!view) return failed(`No server offers the tool "${test.tool}"`);
  try {
    const run = await rehearse(view, test);
    const notRun = trial.notRun(run.hooks);
    if (notRun.length > 0) return { ...failed(describeNotRun(notRun)), not_run: notRun.map(({ name }) => name) };
    const problem = shortfall(test.expect, run, allFunctionSecrets(view.snapshot.functions));
    return problem ? failed(problem) : { name: test.name, passed: true, message: `The call is ${describe(run)}` };
  } catch (error) {
    return failed(`The test could not run: ${messageOf(error)}`);
  }
}
