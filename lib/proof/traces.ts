import type { HookTrace } from "@/lib/contracts/audit";

/** The trace of the hook that ended the call, if one did. */
export function refusingTrace(traces: readonly HookTrace[]): HookTrace | undefined {
  return traces.find(
    ({ status, shadow, failed_open }) => status !== "ALLOWED" && status !== "MUTATED" && !shadow && !failed_open,
  );
}

/** The traces of the hooks whose changes took effect. */
export const changingTraces = (traces: readonly HookTrace[]) =>
  traces.filter(({ status, shadow }) => status === "MUTATED" && !shadow);
