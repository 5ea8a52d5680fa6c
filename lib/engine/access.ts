import type { HookTrace } from "@/lib/contracts/audit";
import { filterContext } from "./filter";
import type { Step } from "./step";
import { failsOpen, failureOf, refusalOfFailure, safeReason, traceOf, type Failure } from "./traces";
import type { AccessOutcome, AccessVerdict, Caller, Refusal, ToolFacts } from "./index";

/** A failing shadow hook is asked again after this long, so that it does not slow every call. */
const SHADOW_RETRY_MS = 30_000;
const NOT_JUDGED: Refusal = { kind: "denied", reason: "The access hooks have not judged this tool" };

/** Each hook is asked once, about the tools that are still visible and that its filter matches. */
export async function runAccess(
  steps: readonly Step[],
  caller: Caller,
  tools: readonly ToolFacts[],
): Promise<AccessOutcome> {
  const traces = new Map(tools.map((tool) => [tool, [] as HookTrace[]]));
  const refusals = new Map<ToolFacts, Refusal>();
  let ttlMs = Infinity;

  for (const step of steps) {
    const started = performance.now();
    const record = (tool: ToolFacts, trace: HookTrace, refusal?: Refusal) => {
      traces.get(tool)?.push({ ...trace, reason: safeReason(trace.reason, []) });
      if (refusal && !step.shadow) refusals.set(tool, { ...refusal, reason: safeReason(refusal.reason, []) });
    };
    const recordFailure = (tool: ToolFacts, failure: Failure) => {
      const trace = traceOf(step, failure.status, failure.reason, started);
      if (failsOpen(step, failure)) record(tool, { ...trace, failed_open: true });
      else record(tool, trace, refusalOfFailure(step, failure));
    };

    const matching = tools.filter((tool) => {
      try {
        return (
          !refusals.has(tool) &&
          step.filter.matches(filterContext({ project: caller.project, user: caller.user, tool }))
        );
      } catch (error) {
        recordFailure(tool, failureOf(error, "FILTER_ERROR"));
        return false;
      }
    });
    if (matching.length === 0) continue;

    const verdict = await ask(step, caller, matching);
    if (verdict.action === "fail") {
      ttlMs = Math.min(ttlMs, step.shadow ? SHADOW_RETRY_MS : 0);
      for (const tool of matching) recordFailure(tool, verdict);
      continue;
    }
    ttlMs = Math.min(ttlMs, verdict.ttlMs ?? Infinity);
    const allowed = traceOf(step, "ALLOWED", "", started);
    for (const tool of matching) {
      const reason = verdict.hidden.get(tool);
      const detail = verdict.details?.get(tool);
      if (reason === undefined) record(tool, { ...allowed, ...detail });
      else
        record(
          tool,
          { ...allowed, ...detail, status: "DENIED", reason },
          { kind: "denied", reason, hook: step.hook.name },
        );
    }
  }

  const enforces = steps.some((step) => !step.shadow);
  return {
    refusalFor: (tool) => (enforces && !traces.has(tool) ? NOT_JUDGED : refusals.get(tool)),
    tracesFor: (tool) => traces.get(tool) ?? [],
    ttlMs,
  };
}

async function ask(step: Step, caller: Caller, tools: readonly ToolFacts[]): Promise<AccessVerdict | Failure> {
  try {
    return await step.handler.access(caller, tools);
  } catch (error) {
    return failureOf(error);
  }
}
