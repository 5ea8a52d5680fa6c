import { z } from "zod";
import type { StepOf } from "@/lib/contracts/automations/steps";
import { jsonObjectSchema } from "@/lib/contracts";
import { errorTextOf, outputOf } from "@/lib/engine/output";
import type { View } from "@/lib/gateway/call/view";
import type { GovernedCall } from "@/lib/gateway/types";
import { callerOf } from "@/lib/identity/principal";
import {
  compileParameters,
  nextLook,
  partiesOf,
  userParameter,
  type Attempt,
  type StepCompiler,
  type StepResult,
} from "./step";

const parameters = z.object({ tool: z.string(), user: userParameter, project: z.string(), input: jsonObjectSchema });
const APPROVAL_LOOK_MS = 10_000;

export const callTool: StepCompiler<StepOf<"call_tool">> = (step, shape) => {
  const template = compileParameters(step, shape, parameters);
  return (ctx) => {
    const filled = template(ctx);
    return {
      input: filled,
      isRepeatable: ({ gateway }) => gateway.view().catalog.offered.get(step.tool)?.classification === "READ",
      run: (attempt) => call(filled, attempt),
    };
  };
};

async function call({ tool, user, project, input }: z.output<typeof parameters>, attempt: Attempt) {
  const { services, run, record, signal } = attempt;
  const asked = record.approval_id ? await services.approvals.find(record.approval_id) : undefined;
  if (asked?.status === "expired") return { kind: "failed", error: "The request for approval expired" } as const;
  if (asked?.status === "pending") return nextLook(record, APPROVAL_LOOK_MS);

  const caller = callerOf(services.config.current, user, project);
  const inFlight = { user: caller.user.id, tool, trigger: run.trigger };
  services.ownCalls.add(inFlight);
  const origin = {
    ...caller,
    door: "automation",
    runId: run.id,
    initiator: run.initiator ?? `automation ${run.automation}`,
    holders: partiesOf(run),
    keyMakers: run.key_makers,
  } as const;
  const governed = await services.gateway.call({ origin, tool, input, signal });
  services.ownCalls.delete(inFlight);

  record.call_id = governed.id;
  record.ran ||= governed.reachedUpstream;
  const approvalId = governed.hooks.findLast((hook) => hook.approval_id)?.approval_id;
  if (approvalId) record.approval_id = approvalId;
  const refusedBy = governed.hooks.findLast((hook) => hook.name === governed.refusal?.hook);
  if (refusedBy?.approval_id && !governed.reachedUpstream) {
    const status = (await services.approvals.find(refusedBy.approval_id))?.status;
    if (status === "pending" || status === "approved") return nextLook(record, APPROVAL_LOOK_MS);
  }
  return resultOf(governed, tool, attempt);
}

function resultOf(governed: GovernedCall, tool: string, { services, record, signal }: Attempt): StepResult {
  const { result, refusal, outcome, reachedUpstream } = governed;
  if (result.isError !== true) return { kind: "done", output: outputOf(result) };
  const error = errorTextOf(result);
  if (!refusal && !governed.isLimited) return { kind: "failed", error };

  const isPassing =
    outcome === "FAILED" ||
    signal.aborted ||
    (refusal?.kind !== "denied" && refusal?.kind !== "invalid_input") ||
    (governed.unknownTool && mayBeUndiscovered(services.gateway.view(), tool));
  if (isPassing && (record.repeatable || !reachedUpstream)) return { kind: "retry", error };
  if (outcome === "FAILED" && reachedUpstream && !record.repeatable) return { kind: "failed", error, unknown: true };
  return { kind: "failed", error };
}

/** A server that has been down since it was added has listed no tools yet. */
function mayBeUndiscovered({ snapshot, catalog }: View, tool: string): boolean {
  return [...snapshot.servers.values()].some(
    ({ name, prefix }) => tool.startsWith(prefix ?? "") && !catalog.all.some(({ toolkit }) => toolkit === name),
  );
}
