import { isJsonObject, type Json } from "@/lib/contracts/json";
import type { DryRun, PlaygroundResult } from "@/lib/contracts/doors/playground";
import { refusalResult, type ToolResult } from "@/lib/contracts/gateway/tools";
import { resultFromOutput } from "@/lib/engine/output";
import { skippedHooks } from "@/lib/engine/policy";
import type { Call } from "@/lib/engine";
import { projectProblem } from "@/lib/gateway/oauth/provider";
import type { TokenStore } from "@/lib/hooks/tokens";
import { callerOf } from "@/lib/identity/principal";
import { inputForHooks } from "./check-input";
import { denied, type Ending } from "./ending";
import { TOOL_CALL } from "./forward";
import { Ledger } from "./ledger";
import { imaginedTool } from "./stand-in";
import { resolveTarget } from "./target";
import { CallHooks, toolsOf } from "./tokens";
import type { View } from "./view";

/** Judges a call as `govern` would, without the tool in the middle and without a record. It only reads `tokens`. */
export async function dryRun(view: View, wanted: DryRun, tokens?: TokenStore): Promise<PlaygroundResult> {
  const origin = { ...callerOf(view.snapshot, wanted.user, wanted.project), door: "playground" as const };
  const ledger = new Ledger({ origin, tool: wanted.tool, input: wanted.input }, TOOL_CALL.method);

  async function rehearse(): Promise<Ending | undefined> {
    const lockOut = view.lockOut(origin);
    if (lockOut) return denied(lockOut);
    const found = await view.lookUp(origin, wanted.tool);
    ledger.hooks = found.traces;
    if (found.tool && found.refusal) return denied(found.refusal);

    const time = wanted.time ? Date.parse(wanted.time) : ledger.time;
    // So that a policy can be tried before its server is added.
    const tool = found.tool ?? imaginedTool(wanted.tool, wanted.classification);
    ledger.input = inputForHooks(tool, wanted.input);
    const call: Call = { ...origin, id: ledger.id, time, tool, input: ledger.input, rehearsal: true };
    const hooks = new CallHooks(view, tokens, toolsOf(view));
    const pre = await hooks.runPre(call);
    ledger.notePre(pre);
    if (pre.refusal) return denied(pre.refusal);
    const { input } = pre.restored ?? pre;
    const target = found.tool && resolveTarget(view, found.tool, input, pre.routing);
    if (target && "reason" in target) return denied(hooks.withoutValues(target));
    const reason = target?.auth && projectProblem(view.snapshot, target.auth.provider, origin.project);
    if (reason) return denied({ kind: "denied", reason });
    if (wanted.output === undefined) return undefined;

    const result = asResult(wanted.output);
    return ledger.notePost(await hooks.runPost({ ...call, input }, result), result.isError === true);
  }

  const ending = await rehearse();
  return {
    record_id: null,
    outcome: ending?.outcome ?? ledger.passed,
    reason: ending?.refusal?.reason ?? null,
    input: ledger.input,
    result: ending?.refusal ? refusalResult(ending.refusal.kind, ending.refusal.reason) : (ending?.result ?? null),
    hooks: [...ledger.hooks],
    skipped: skippedHooks(view.snapshot.hooks.values(), wanted.project, ledger.hooks),
  };
}

function asResult(output: Json): ToolResult {
  const isBlock = (block: Json) => isJsonObject(block) && typeof block.type === "string";
  return isJsonObject(output) && Array.isArray(output.content) && output.content.every(isBlock)
    ? output
    : resultFromOutput(output);
}
