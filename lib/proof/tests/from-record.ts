import type { Snapshot } from "@/lib/config/snapshot";
import type { CallRecord } from "@/lib/contracts/audit";
import { GatehouseError } from "@/lib/contracts/errors";
import { isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import type { DryRun } from "@/lib/contracts/doors/playground";
import type { Expectation, TestOutcome } from "@/lib/contracts/proof/policy-tests";
import { tokensInCall } from "@/lib/engine/tokens/marks";
import { changingTraces, refusingTrace } from "@/lib/proof/traces";
import { blockedTextFor, liftCaps, withPlaceholdersFilled } from "./made-up";

const USE_PLAYGROUND = "Open it in the playground, fill in what is missing, and save the dry run as a test";

const refuse = (message: string) => new GatehouseError("invalid_request", message);

export function recordedOutcome({ outcome, hooks }: CallRecord): TestOutcome {
  if (hooks.some(({ approval_id }) => approval_id)) return "HELD";
  if (outcome === "DENIED") return outcome;
  return changingTraces(hooks).length > 0 ? "MUTATED" : "ALLOWED";
}

/** A made-up value might be judged otherwise than the real one, and the token's own value will expire. */
export function refuseTokens(input: JsonObject): void {
  const [token] = tokensInCall({ input }, true);
  if (token)
    throw refuse(`A test cannot keep what ${token} stands for. Put a made-up value in its place, in a dry run`);
}

/** The call of a record. The audit keeps nothing that hooks replaced or blocked, so made-up values take its place. */
export function recordedCall(record: CallRecord, { hooks }: Snapshot, originalInput?: JsonObject): DryRun {
  if (record.method !== "tools/call") throw refuse("Only a tool call can become a test");
  const refuser = refusingTrace(record.hooks);
  const blocked = refuser && blockedTextFor(hooks.get(refuser.name)?.pattern);

  function input(): JsonObject {
    if (!isJsonObject(record.input)) throw refuse(`The record does not hold the call's whole input. ${USE_PLAYGROUND}`);
    if (record.input_state === "whole") return record.input;
    refuseTokens(record.input);
    const filled = withPlaceholdersFilled(record.input, refuser?.event === "pre_tool_use" ? blocked : undefined);
    liftCaps(filled, record.hooks);
    return filled;
  }
  function output(): Json | undefined {
    if (record.output_state === "whole") return record.output;
    if (record.output_state === "changed") return withPlaceholdersFilled(record.output);
    return refuser?.event === "post_tool_use" ? blocked : undefined;
  }

  const { tool, user, project, time, classification } = record;
  const call = { tool, user, project, time, classification: classification ?? undefined };
  return { ...call, input: originalInput ?? input(), output: output() };
}

/** For a call that today's hooks treat differently. Its test fails at once, unless the record is to blame. */
export function expectationOfRecord(record: CallRecord, { hooks }: Snapshot, hasOriginalInput: boolean): Expectation {
  const refuser = refusingTrace(record.hooks);
  if (refuser && hooks.get(refuser.name)?.pattern === "rate_limit") {
    throw refuse("A rate limit denied this call because of the calls before it, which a test cannot repeat");
  }
  if (refuser?.event === "pre_tool_use" && hooks.get(refuser.name)?.event === "post_tool_use") {
    throw refuse("write_back denied this call because of a result before it, which a test cannot repeat");
  }
  if (!hasOriginalInput && record.input_state !== "whole") {
    throw refuse(`The record holds the input only as the hooks left it. ${USE_PLAYGROUND}`);
  }
  const actedOnOutput = [refuser, ...changingTraces(record.hooks)].some((trace) => trace?.event === "post_tool_use");
  if (actedOnOutput) throw refuse(`The record does not hold the output that the hooks acted on. ${USE_PLAYGROUND}`);
  if (record.outcome === "DENIED" && !refuser) throw refuse(`No hook denied this call. ${record.reason}`);
  return { outcome: recordedOutcome(record) };
}
