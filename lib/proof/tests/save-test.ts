import { findCall } from "@/lib/audit/calls";
import type { Draft } from "@/lib/config/draft";
import type { Snapshot } from "@/lib/config/snapshot";
import type { CallRecord } from "@/lib/contracts/audit";
import { GatehouseError } from "@/lib/contracts/errors";
import type { DryRun } from "@/lib/contracts/playground";
import type { Expectation, PolicyTest, TestSource } from "@/lib/contracts/policy-tests";
import { plainOutput } from "@/lib/engine/output";
import type { ProofParts } from "@/lib/proof/parts";
import { changingTraces, refusingTrace } from "@/lib/proof/traces";
import { actingHooks, OUTCOME_WORDS } from "./check";
import { recordedCall, recordedOutcome, USE_PLAYGROUND } from "./from-record";
import { rehearse, stageFor, viewWithTool, type Rehearsal } from "./rehearse";

/** Adds a test that expects what became of a call. */
export async function saveTest(parts: ProofParts, actor: string, source: TestSource): Promise<PolicyTest> {
  const record = source.record_id === undefined ? undefined : await findCall(parts.database, source.record_id);
  if (source.record_id && !record) throw new GatehouseError("not_found", "There is no such audit record");
  const call = record ? recordedCall(record, source.call) : (source.call as DryRun);
  call.time ??= new Date().toISOString();

  const stage = stageFor(parts, parts.config.current);
  const view = viewWithTool(stage, call);
  call.classification = stage.catalog.offered.get(call.tool)?.classification ?? call.classification;
  const run = await rehearse(view ?? stage, call);
  const differs = record && recordedOutcome(record) !== run.outcome;
  const expect = differs ? expectationOfRecord(record, stage.snapshot, source.call !== undefined) : expectationOf(run);

  let name = "";
  const { snapshot } = await parts.config.change(actor, (draft) => {
    name = source.name ?? freeName(draft, `${call.tool.slice(0, 64)} is ${OUTCOME_WORDS[expect.outcome]}`);
    if (draft.get("tests", name)) throw new GatehouseError("conflict", `There is already a test "${name}"`);
    draft.put("tests", { name, ...call, imagined: view ? undefined : true, expect });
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

/** For a call that today's hooks treat differently. Its test fails at once, unless the record is to blame. */
function expectationOfRecord(record: CallRecord, { hooks }: Snapshot, hasOriginalInput: boolean): Expectation {
  const refuse = (message: string) => new GatehouseError("invalid_request", message);
  const refuser = refusingTrace(record.hooks);
  if (refuser && hooks.get(refuser.name)?.pattern === "rate_limit") {
    throw refuse("A rate limit denied this call because of the calls before it, which a test cannot repeat");
  }
  if (!hasOriginalInput && record.input_state !== "whole") {
    throw refuse(`The record holds the input only as the hooks left it. ${USE_PLAYGROUND}`);
  }
  const actedOnOutput = [refuser, ...changingTraces(record.hooks)].some((trace) => trace?.event === "post_tool_use");
  if (actedOnOutput) throw refuse(`The record does not hold the output that the hooks acted on. ${USE_PLAYGROUND}`);
  return { outcome: recordedOutcome(record) };
}

function freeName(draft: Draft, wanted: string): string {
  let name = wanted;
  for (let count = 2; draft.get("tests", name); count++) name = `${wanted} (${count})`;
  return name;
}
