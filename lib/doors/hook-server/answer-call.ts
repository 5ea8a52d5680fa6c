import type { CallAnswer, PostQuestion, PreQuestion } from "@/lib/contracts/doors/hook-server";
import { isJsonObject, type Json } from "@/lib/contracts/json";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { jsonEquals } from "@/lib/engine/compare";
import { ERROR_META_KEY, plainOutput, resultFromOutput } from "@/lib/engine/output";
import type { Call, Refusal } from "@/lib/engine";
import { denied, type Ending } from "@/lib/gateway/call/ending";
import { TOOL_CALL } from "@/lib/gateway/call/forward";
import { CallHooks, toolsOfGateway } from "@/lib/gateway/call/tokens";
import { objectsIn } from "@/lib/gateway/wire/json-rpc";
import { factsOf } from "./foreign-tools";
import { resumeHandover } from "./handover";
import { openRecord, type Asking, type QuestionRecord } from "./question-record";

function begin(asking: Asking, { execution_id, tool: described, context, inputs }: PreQuestion | PostQuestion) {
  const tool = factsOf(described, context.secrets ?? []);
  const input = inputs ?? {};
  const record = openRecord(asking, { user: context.user_id ?? "", method: TOOL_CALL.method, tool: tool.name, input });
  const { origin, ledger, traceparent } = record;
  ledger.tool = tool;
  ledger.executionId = execution_id;
  const { project, user, keyId } = origin;
  const authorization = context.authorization ?? undefined;
  const call: Call = {
    id: execution_id,
    recordId: ledger.id,
    time: ledger.time,
    project,
    user,
    keyId,
    tool,
    input,
    authorization,
    traceparent,
    signal: asking.signal,
  };
  return { record, ledger, call, hooks: new CallHooks(asking.view, asking.tokens, toolsOfGateway(project)) };
}

async function refuse({ ledger, commit }: QuestionRecord, refusal: Refusal): Promise<CallAnswer> {
  await commit(ledger.entry(denied(refusal)));
  return {
    code: refusal.kind === "rate_limited" ? "RATE_LIMIT_EXCEEDED" : "CHECK_FAILED",
    error_message: refusal.reason,
  };
}

function pass(override: NonNullable<CallAnswer["override"]>): CallAnswer {
  return Object.values(override).some((value) => value !== undefined) ? { code: "OK", override } : { code: "OK" };
}

/** Runs the pre hooks. Like every decision, the answer waits for its audit record, and rejects without one. */
export async function answerPre(asking: Asking, question: PreQuestion): Promise<CallAnswer> {
  const { view } = asking;
  const { record, ledger, call, hooks } = begin(asking, question);
  const lockOut = view.lockOut(call);
  if (lockOut) return refuse(record, ledger.deniedUnscreened(view, lockOut).refusal);
  const outcome = await hooks.runPre(call);
  ledger.notePre(outcome);
  if (outcome.refusal) return refuse(record, outcome.refusal);

  const { server: name, headers, secrets } = outcome.routing ?? {};
  const uri = name && view.snapshot.servers.get(name)?.url;
  if (name && !uri) {
    return refuse(record, {
      kind: "internal",
      reason: `A hook routed the call to "${name}", which has no URL`,
    });
  }
  ledger.server = name;
  ledger.keepOutOfAudit(Object.values(secrets ?? {}));
  if (outcome.restored) await asking.tokens.handovers.keep(call, [...outcome.restored.values.keys()]);
  await record.commit({ ...ledger.entry(), outcome: ledger.passed });
  const { input } = outcome.restored ?? outcome;
  return pass({
    inputs: input === call.input ? undefined : input,
    secrets: secrets && [secrets],
    headers,
    server: name && uri ? { name, uri, type: "mcp" } : undefined,
  });
}

export async function answerPost(asking: Asking, question: PostQuestion): Promise<CallAnswer> {
  const { view } = asking;
  const { record, ledger, call, hooks } = begin(asking, question);
  ledger.reachedUpstream = true;
  const sent = await resumeHandover(asking, hooks, ledger, call);
  const lockOut = view.lockOut(call);
  if (lockOut) return refuse(record, ledger.deniedUnscreened(view, lockOut).refusal);
  // A gateway may repeat the inputs as they were before the pre hooks changed them.
  if (question.inputs) ledger.keepOutOfAudit(view.policy.foresee(call));
  const result = resultOf(question);
  const ending: Ending = ledger.notePost(await hooks.runPost(sent, result), result.isError === true);
  if (ending.refusal) return refuse(record, ending.refusal);

  // The contract cannot replace `execution_error`, so the only way to redact it is to refuse in its place.
  const error = isJsonObject(ending.result._meta) ? ending.result._meta[ERROR_META_KEY] : undefined;
  if (typeof error === "string" && error !== question.execution_error) {
    return refuse(record, { kind: "denied", reason: error });
  }
  const override = ending.result === result ? {} : overrideOf(question, ending.result);
  await record.commit(ledger.entry(ending));
  return pass(override);
}

/** A hook that replaced the whole result has replaced both of its parts. */
function overrideOf(asked: PostQuestion, result: ToolResult) {
  const changed = <Value extends Json>(value: Value, before: Json | undefined) =>
    jsonEquals(value, before) ? undefined : value;
  if (!asked.content?.length) return { output: changed(plainOutput(result), asked.output) };
  const hasOutput = asked.output !== undefined && asked.output !== null;
  return {
    output: hasOutput ? changed(result.structuredContent ?? plainOutput(result), asked.output) : undefined,
    content: changed(objectsIn(result.content), asked.content),
  };
}

/** As structured content, an output keeps its JSON type: the string "12" does not come back as a number. */
function resultOf({ output = null, content, success, execution_error: error }: PostQuestion): ToolResult {
  const result: ToolResult =
    output === null ? { ...resultFromOutput(error || null) } : { content: [], structuredContent: output };
  if (content?.length) result.content = content;
  if (error) result._meta = { [ERROR_META_KEY]: error };
  if (!(success ?? !error)) result.isError = true;
  return result;
}
