import type { StepRecord } from "@/lib/contracts/automations/runs";
import { isJsonObject } from "@/lib/contracts/json";

/** What to say before a failed step is tried again, unless it is known to have had no effect. */
export function repeatWarning(step: StepRecord): string | undefined {
  if (step.ran && !step.outcome_unknown)
    return "The tool already ran, though the step failed. A retry runs it again. If once is enough, skip the step instead.";
  return mayHaveActed(step) ? "It may already have taken effect. If it has, skip the step instead." : undefined;
}

function mayHaveActed({ type, attempts, output, outcome_unknown, ran }: StepRecord): boolean {
  if (outcome_unknown) return true;
  if (attempts === 0) return false;
  // Runs from 0.2.0 do not say whether the tool ran.
  if (type === "call_tool") return ran === undefined;
  if (type === "http_request") return !isJsonObject(output) || Number(output.status) >= 500;
  return type === "run_function";
}
