import { findCall } from "@/lib/audit/calls";
import type { Draft } from "@/lib/config/draft";
import { GatehouseError } from "@/lib/contracts/errors";
import type { DryRun } from "@/lib/contracts/doors/playground";
import type { Expectation, PolicyTest, TestSource } from "@/lib/contracts/proof/policy-tests";
import { plainOutput } from "@/lib/engine/output";
import { allFunctionSecrets, withoutSecrets } from "@/lib/hooks/functions/secrets";
import type { ProofParts } from "@/lib/proof/parts";
import { changingTraces } from "@/lib/proof/traces";
import { Trial, type Tester } from "@/lib/proof/trial";
import { actingHooks, OUTCOME_WORDS, shortfall } from "./check";
import { expectationOfRecord, recordedCall, recordedOutcome, refuseTokens } from "./from-record";
import { rehearse, stageFor, viewWithTool, type Rehearsal } from "./rehearse";

/** Adds a test that expects what became of a call. */
export async function saveTest(parts: ProofParts, tester: Tester, source: TestSource): Promise<PolicyTest> {
  const record = source.record_id === undefined ? undefined : await findCall(parts.database, source.record_id);
  if (source.record_id && !record) throw new GatehouseError("not_found", "There is no such audit record");
  const stage = stageFor(parts, parts.config.current, new Trial(parts, "saved_tests", tester));
  const call = record ? recordedCall(record, stage.snapshot, source.call?.input) : (source.call as DryRun);
  if (source.call) refuseTokens(call.input);
  call.time ??= new Date().toISOString();

  const view = viewWithTool(stage, call);
  call.classification = stage.catalog.offered.get(call.tool)?.classification ?? call.classification;
  const run = await rehearse(view ?? stage, call);
  const secrets = allFunctionSecrets(stage.snapshot.functions);
  const differs = record && recordedOutcome(record) !== run.outcome;
  const expect = differs
    ? expectationOfRecord(record, stage.snapshot, source.call !== undefined)
    : expectationOf(withoutSecrets(run, secrets));
  const problem = differs ? undefined : shortfall(expect, run, secrets);
  if (problem) throw new GatehouseError("invalid_request", `A test of this call could not pass. ${problem}`);

  let name = "";
  const { snapshot } = await parts.config.change(tester, (draft) => {
    name = source.name ?? freeName(draft, `${call.tool.slice(0, 64)} is ${OUTCOME_WORDS[expect.outcome]}`);
    if (draft.get("tests", name)) throw new GatehouseError("conflict", `There is already a test "${name}"`);
    draft.put("tests", {
      name,
      description: record && `From the audit record ${record.id}`,
      ...call,
      imagined: view ? undefined : true,
      expect,
    });
  });
  return snapshot.tests.get(name) as PolicyTest;
}

function expectationOf(run: Rehearsal): Expectation {
  const expect: Expectation = { outcome: run.outcome, hook: actingHooks(run)[0] };
  for (const { event } of run.outcome === "MUTATED" ? changingTraces(run.hooks) : []) {
    if (event === "pre_tool_use") expect.input = run.input;
    else if (run.result) expect.output = plainOutput(run.result);
  }
  return expect;
}

function freeName(draft: Draft, wanted: string): string {
  let name = wanted;
  for (let count = 2; draft.get("tests", name); count++) name = `${wanted} (${count})`;
  return name;
}
