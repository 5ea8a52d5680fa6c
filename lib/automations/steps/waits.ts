import { z } from "zod";
import { fill, parseTemplate } from "@/lib/automations/template";
import type { StepOf } from "@/lib/contracts/automations/steps";
import { compileParameters, nextLook, partiesOf, secondsParameter, userParameter, type StepCompiler } from "./step";

const waitParameters = z.object({ seconds: secondsParameter });

export const wait: StepCompiler<StepOf<"wait">> = (step, shape) => {
  const template = compileParameters(step, shape, waitParameters);
  return (ctx) => {
    const input = template(ctx);
    return {
      input,
      run({ record }) {
        const until = Date.parse(record.started_at ?? "") + input.seconds * 1000;
        return until > Date.now() ? { kind: "wait", until } : { kind: "done", output: null };
      },
    };
  };
};

/** A decision wakes the run. Looking again covers one that came just as the run was being put to sleep. */
const APPROVAL_LOOK_MS = 60_000;
const MESSAGE_LENGTH = 4096;

const approvalParameters = z.object({ requester: userParameter.optional() });

export const approval: StepCompiler<StepOf<"approval">> = (step, shape) => {
  const pieces = parseTemplate(step.message, shape, "message");
  const template = compileParameters(step, shape, approvalParameters);
  return (ctx) => {
    const message = fill(pieces, ctx).slice(0, MESSAGE_LENGTH);
    const { requester } = template(ctx);
    return {
      input: { message, ...(requester && { requester }), expires_s: step.expires_s },
      async run({ services: { approvals }, run, record, scrub }) {
        const initiators = [requester ?? [], partiesOf(run)].flat();
        const request = {
          initiators,
          keyMakers: [...run.key_makers],
          runId: run.id,
          automation: run.automation,
          stepId: step.id,
          expiresS: step.expires_s,
        };
        record.approval_id ??= (await approvals.requestForRun({ ...request, message: scrub(message) })).id;
        const { status, decided_by = null, reason = null } = (await approvals.find(record.approval_id)) ?? {};
        if (status === "pending") return nextLook(record, APPROVAL_LOOK_MS);
        if (status === "approved") return { kind: "done", output: { decided_by, reason } };
        const rejection = `Rejected by ${decided_by}${reason ? `: ${reason}` : ""}`;
        return {
          kind: "failed",
          error: status === "rejected" ? rejection : "Nobody decided before the request expired",
        };
      },
    };
  };
};
