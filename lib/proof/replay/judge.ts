import type { Snapshot } from "@/lib/config/snapshot";
import type { HookTrace } from "@/lib/contracts/audit";
import type { Hook } from "@/lib/contracts/hooks";
import type { JsonObject } from "@/lib/contracts/json";
import type { PatternName } from "@/lib/contracts/hooks/patterns";
import type { UnjudgedCause } from "@/lib/contracts/proof/replay";
import { compileFilter } from "@/lib/engine/filter";
import { compilePolicy } from "@/lib/engine/policy";
import { scrubValues } from "@/lib/engine/scrub";
import type { Call, HookHandler, ToolFacts } from "@/lib/engine";
import { inputForHooks } from "@/lib/gateway/call/check-input";
import { NEEDS_NETWORK } from "@/lib/hooks/functions";
import { allFunctionSecrets } from "@/lib/hooks/functions/secrets";
import { callerOf } from "@/lib/identity/principal";
import type { ProofParts } from "@/lib/proof/parts";
import type { Trial } from "@/lib/proof/trial";
import { Payload } from "./payload";
import { hasEvent, wasRefusedEarlier } from "./reach";
import type { RecordedCall } from "./recorded-calls";
import { toolFinder } from "./recorded-tools";
import { simulatedLimit } from "./simulated-limit";

export interface Finding {
  readonly kind: "judged";
  readonly trace: HookTrace;
  readonly before?: JsonObject;
  readonly after?: JsonObject;
}

export type Judgement =
  | Finding
  | { readonly kind: "not_reached" | "unmatched" }
  | { readonly kind: "unjudged"; readonly cause: UnjudgedCause };

/** What these find in a payload that was already redacted was in the original too. What they miss may have been. */
const SCANNERS: readonly (PatternName | undefined)[] = [
  "pii_field_redaction",
  "credit_card_blocking",
  "pii_detection",
  "sensitive_file_guard",
];

const PASSES: HookHandler = {
  access: () => ({ action: "narrow", hidden: new Map() }),
  pre: () => ({ action: "allow" }),
  post: () => ({ action: "allow" }),
};

/** Runs one hook, alone and as if enforced, on recorded calls, which must come oldest first. */
export function createJudge(parts: ProofParts, snapshot: Snapshot, draft: Hook, trial: Trial, signal: AbortSignal) {
  const hook: Hook = { ...draft, enabled: true, mode: "enforce" };
  const take = simulatedLimit();
  let usesUpLimit = true;
  const policy = compilePolicy([hook], {
    functionHook: trial.runnersFor(snapshot).functionHook,
    // Its filter still tells which calls the extension would have been asked about.
    extensionHook: () => PASSES,
    approvalHook: parts.runnersFor(snapshot).approvalHook,
    takeFromLimit: (limit) => take({ ...limit, rehearsal: !usesUpLimit }),
  });
  const findTool = toolFinder(snapshot, parts.upstreams.catalog());
  const filter = compileFilter(hook.filter, hook.event);
  const filterByTool = new Map<ToolFacts, boolean | undefined>();

  async function run(record: RecordedCall, tool: ToolFacts, mayReadChanged: boolean): Promise<Judgement> {
    const caller = callerOf(snapshot, record.user, record.project);
    if (hook.event === "access") return judged((await policy.runAccess(caller, [tool])).tracesFor(tool)[0]);

    const isPost = hook.event === "post_tool_use";
    const input = new Payload(record.input, record.input_state, mayReadChanged, (kept) => inputForHooks(tool, kept));
    const output = isPost ? new Payload(record.output, record.output_state, mayReadChanged) : undefined;
    const { id, time } = record;
    const call: Call = { id, time, ...caller, tool, input: input.value, rehearsal: true, signal };
    usesUpLimit = hook.pattern === "rate_limit" && !wasRefusedEarlier(record, hook, snapshot);
    const outcome = await (output ? policy.runPost(call, output.value) : policy.runPre(call));

    const [trace] = outcome.traces;
    const cause = input.doubt ?? output?.doubt;
    const stands = mayReadChanged && cause === "redacted" && ["MUTATED", "DENIED"].includes(trace?.status ?? "");
    if (cause && !stands) return { kind: "unjudged", cause };
    const after = "result" in outcome ? outcome.result : outcome.input;
    const given = output ?? input;
    return judged(
      trace,
      given.kept,
      after === given.value ? undefined : scrubValues(after, allFunctionSecrets(snapshot.functions)),
    );
  }

  function judged(trace: HookTrace | undefined, before?: JsonObject, after?: JsonObject): Judgement {
    if (!trace) return { kind: "unmatched" };
    if (hook.extension && trace.status !== "FILTER_ERROR") return { kind: "unjudged", cause: "extension" };
    if (trace.status === "ERROR" && trace.reason === NEEDS_NETWORK) return { kind: "unjudged", cause: "network" };
    if (trial.notRun([trace]).length > 0) return { kind: "unjudged", cause: "secret" };
    return { kind: "judged", trace, before, after };
  }

  return (record: RecordedCall): Judgement | Promise<Judgement> => {
    const tool = findTool(record);
    if (!tool || !hasEvent(record, hook)) return { kind: "not_reached" };
    if (!filterByTool.has(tool)) filterByTool.set(tool, filter.forTool(tool));
    const matches = filterByTool.get(tool);
    if (matches === false || (hook.project !== null && hook.project !== record.project)) return { kind: "unmatched" };
    const filterReadsPayload = matches === undefined && /input|output/.test(hook.filter ?? "");
    return run(record, tool, SCANNERS.includes(hook.pattern) && !filterReadsPayload);
  };
}
